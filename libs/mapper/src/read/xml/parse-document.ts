import { parseXml, XmlComment, XmlElement, XmlError, XmlText } from '@rgrove/parse-xml';
import type { TextNode } from '../../model/sql-node.js';
import { TybatisError, type SourceLocation } from '../../base/tybatis-error.js';
import { entityResolver } from './entities.js';

export interface Element {
  readonly kind: 'element';
  readonly name: string;
  readonly attributes: Partial<Record<string, string>>;
  children: readonly (Element | TextNode)[];
  readonly location: SourceLocation;
}

const deepestElement = 100;
const tooDeep = `elements are nested more than ${deepestElement} deep`;
const escapeAdvice = 'a "<" in text must be written &lt; or stand inside <![CDATA[ ]]>';

export function childElements({ children }: Element, ...names: string[]): Element[] {
  return children.filter((child): child is Element => child.kind === 'element' && names.includes(child.name));
}

/** Gives the location of each offset. The offsets must come in rising order. */
function locator(xml: string, start: SourceLocation): (offset: number) => SourceLocation {
  let location = start;
  let nextBreak = xml.indexOf('\n');
  return (offset) => {
    let { line } = location;
    for (; nextBreak >= 0 && nextBreak < offset; line += 1) nextBreak = xml.indexOf('\n', nextBreak + 1);
    if (line !== location.line) location = { file: start.file, line };
    return location;
  };
}

function toElement(source: XmlElement, locate: (offset: number) => SourceLocation, depth: number): Element {
  const location = locate(source.start);
  if (depth > deepestElement) throw new TybatisError('INVALID_MAPPER', tooDeep, { location });
  const children: (Element | TextNode)[] = [];
  let openText: TextNode | undefined;
  let hasLostLines = false;
  for (const child of source.children) {
    if (child instanceof XmlElement) {
      children.push(toElement(child, locate, depth + 1));
      openText = undefined;
    } else if (child instanceof XmlText) {
      // A comment does not part the text around it. After one that spans lines and ends a line, that makes no
      // difference, so there the text starts anew with its true line number.
      const earlier: TextNode | undefined =
        child.type === 'text' && !(hasLostLines && /^[ \t]*\n/.test(child.text)) ? openText : undefined;
      hasLostLines &&= earlier !== undefined;
      const text: TextNode = earlier
        ? { ...earlier, text: earlier.text + child.text }
        : { kind: 'text', text: child.text, location: locate(child.start) };
      children[children.length - (earlier ? 1 : 0)] = text;
      openText = child.type === 'text' ? text : undefined;
    } else if (child instanceof XmlComment) {
      hasLostLines ||= child.content.includes('\n');
    } else {
      openText = undefined;
    }
  }
  return { kind: 'element', name: source.name, attributes: source.attributes, children, location };
}

/** The parser's own message goes on to quote the line, which in a configuration file may hold a password. */
function explain({ message, pos, line }: XmlError, xml: string): string {
  const problem = message.slice(0, message.indexOf(' (line '));
  const rest = Array.from(xml.slice(0, 2 * pos + 200))
    .slice(pos, pos + 100)
    .join('');
  const endTag = /^<\/[\w.:-]+>/.exec(rest)?.[0];
  if (problem.startsWith('Missing end tag')) {
    if (endTag) return `${problem}: found ${endTag}`;
    if (rest.startsWith('<')) return escapeAdvice;
  }
  if (/^(?:Attribute value expected|Unclosed start tag)/.test(problem))
    return `${problem}; if it is no tag, ${escapeAdvice}`;
  if (problem.startsWith('Unescaped `<`')) return 'a "<" in an attribute must be written &lt;';
  if (problem.startsWith('Unterminated reference')) return 'a "&" must be written &amp;';
  const isSecret = /passw|url/i.test(xml.split('\n', line).slice(-2).join());
  if (problem.startsWith('Named entity') && isSecret) return 'a "&" must be written &amp;';
  return xml.trim() === '' ? 'the file is empty' : problem;
}

/** The root element of an XML text that begins at `start`. No DTD or other file is ever read. */
export function parseDocument(text: string, start: SourceLocation): Element {
  // The declaration has served for decoding. Blanking it forgives the empty lines that often stand before it.
  const xml = text
    .replace(/\r\n?/g, '\n')
    .replace(/^\s*<\?xml\s[^>]*\?>/, (declaration) => declaration.replace(/[^\n]/g, ''));
  try {
    const { root } = parseXml(xml, {
      includeOffsets: true,
      preserveCdata: true,
      preserveComments: true,
      resolveUndefinedEntity: entityResolver(xml, start),
    });
    return toElement(root as XmlElement, locator(xml, start), 1);
  } catch (error) {
    // The parser recurses, and runs out of stack before the depth can be counted.
    if (error instanceof RangeError) throw new TybatisError('INVALID_MAPPER', tooDeep, { location: start });
    if (!(error instanceof XmlError)) throw error;
    const location = { file: start.file, line: start.line + error.line - 1 };
    throw new TybatisError('INVALID_MAPPER', `the XML is not well-formed: ${explain(error, xml)}`, { location });
  }
}
