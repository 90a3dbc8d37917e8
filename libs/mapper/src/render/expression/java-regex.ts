import { textCache } from '../../base/text-cache.js';
import { fail } from './values.js';

const posixClasses = new Map(
  Object.entries({
    Lower: 'a-z',
    Upper: 'A-Z',
    Alpha: 'a-zA-Z',
    Digit: '0-9',
    Alnum: 'a-zA-Z0-9',
    XDigit: '0-9a-fA-F',
    Punct: '!-\\/:-@\\[-`\\{-~',
    Blank: ' \\t',
    Space: ' \\t-\\r',
    ASCII: '\\0-\\x7f',
  }),
);
const anchors = new Map(Object.entries({ '\\A': '(?<![^])', '\\z': '(?![^])', '\\Z': '(?=\\n?(?![^]))' }));
const partPattern = /\\Q[^]*?(?:\\E|$)|\\p\{\w+\}|\\[^]|\{\d+,?\d*\}\+?|[*+?]\+|[^]/gu;
const compiled = textCache<RegExp>();

function literally(text: string): string {
  return text.replaceAll(/[^\w]/gu, (char) => `\\u{${(char.codePointAt(0) ?? 0).toString(16)}}`);
}

function translateEscape(part: string, inClass: boolean): string {
  if (part.startsWith('\\Q')) return literally(part.slice(2).replace(/\\E$/, ''));
  if (/^\\\W/.test(part)) return literally(part.slice(1));
  // Java's \s is ASCII only.
  const members = posixClasses.get(part === '\\s' ? 'Space' : part.slice(3, -1));
  if (members) return inClass ? members : `[${members}]`;
  return anchors.get(part) ?? part.replace(/^\\p\{Is(?=\w{3})/, '\\p{Script=');
}

function translate(pattern: string): string {
  let inClass = false;
  // Java takes these for plain characters, where JavaScript wants them escaped.
  const isLoose = (part: string, at: number): boolean =>
    inClass
      ? part === '-' && /\\[dsw]-|-\\[dsw]/i.test(pattern.substring(at - 2, at + 3))
      : part === ']' || part === '}';
  return pattern.replaceAll(partPattern, (part, at: number) => {
    if (part.startsWith('\\')) return translateEscape(part, inClass);
    if (isLoose(part, at)) return `\\${part}`;
    if (part === '[' && inClass) return fail('a character class inside another is not supported');
    if (part === '[' || part === ']') inClass = part === '[';
    // JavaScript has no possessive quantifiers.
    return !inClass && /.\+$/.test(part) ? part.slice(0, -1) : part;
  });
}

function regexOf(pattern: string, extent: 'whole' | 'part'): RegExp {
  const key = `${extent}:${pattern}`;
  let regex = compiled.get(key);
  if (regex === undefined) {
    const [inline = '', flags = ''] = /^\(\?([imsu]+)\)/.exec(pattern) ?? [];
    const source = translate(pattern.slice(inline.length));
    try {
      regex = new RegExp(
        extent === 'whole' ? `(?<![^])(?:${source})(?![^])` : source,
        [...new Set(`${flags}gu`)].join(''),
      );
    } catch {
      return fail('the regular expression is not valid');
    }
    compiled.set(key, regex);
  }
  return regex;
}

export function matchesWhole(text: string, pattern: string): boolean {
  return text.search(regexOf(pattern, 'whole')) === 0;
}

/** With a limit of 0, trailing empty parts are dropped. */
export function split(text: string, pattern: string, limit: number): string[] {
  const parts: string[] = [];
  let from = 0;
  for (const { index, 0: separator } of text.matchAll(regexOf(pattern, 'part'))) {
    if (parts.length === limit - 1) break;
    if (index === 0 && separator === '') continue;
    parts.push(text.slice(from, index));
    from = index + separator.length;
  }
  if (parts.length === 0) return [text];
  parts.push(text.slice(from));
  while (limit === 0 && parts.at(-1) === '') parts.pop();
  return parts;
}

function expand(replacement: string, match: RegExpExecArray): string {
  return replacement.replaceAll(
    /\\([^])|\$(\d)|\$\{(\w+)\}/g,
    (_all, escaped?: string, number?: string, name?: string) => {
      return escaped ?? (name === undefined ? match[Number(number)] : match.groups?.[name]) ?? '';
    },
  );
}

export function replaceMatches(text: string, pattern: string, replacement: string, which: 'all' | 'first'): string {
  let [result, from] = ['', 0];
  for (const match of text.matchAll(regexOf(pattern, 'part'))) {
    result += text.slice(from, match.index) + expand(replacement, match);
    from = match.index + match[0].length;
    if (which === 'first') break;
  }
  return result + text.slice(from);
}
