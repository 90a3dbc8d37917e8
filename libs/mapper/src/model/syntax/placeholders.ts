import { jdbcTypeNames } from '../jdbc-types.js';
import type { ParameterDefinition } from '../mapper-definition.js';
import { textCache } from '../../base/text-cache.js';
import { didYouMean } from '../../base/suggest.js';
import { TybatisError } from '../../base/tybatis-error.js';
import { quoteSource } from './scan-expression.js';

export interface Marker {
  /** The text since the previous marker. */
  readonly before: string;
  /** What stands between the braces. */
  readonly content: string;
}

export interface MarkedText {
  readonly markers: readonly Marker[];
  /** The text after the last marker. */
  readonly tail: string;
}

const longestPlaceholder = 1000;
const optionNames = [
  'javaType',
  'jdbcType',
  'jdbcTypeName',
  'mode',
  'numericScale',
  'property',
  'resultMap',
  'typeHandler',
];
const modes = ['IN', 'OUT', 'INOUT'] as const;

function closingBrace(text: string, from: number): number {
  let at = text.indexOf('}', from);
  while (at > from && text[at - 1] === '\\') at = text.indexOf('}', at + 1);
  return at;
}

/** Finds each `#{}` or each `${}`. A backslash makes the opener or a `}` plain text; so does a missing `}`. */
export function splitMarkers(text: string, opener: '#{' | '${'): MarkedText {
  const markers: Marker[] = [];
  let before = '';
  let from = 0;
  for (let start = text.indexOf(opener); start >= 0; start = text.indexOf(opener, from)) {
    if (text[start - 1] === '\\') {
      before += text.slice(from, start - 1) + opener;
      from = start + 2;
      continue;
    }
    const end = closingBrace(text, start + 2);
    if (end < 0) break;
    const content = text.slice(start + 2, end);
    markers.push({
      before: before + text.slice(from, start),
      content: content.includes('}') ? content.replaceAll('\\}', '}') : content,
    });
    before = '';
    from = end + 1;
  }
  return { markers, tail: before + text.slice(from) };
}

/** Stands for a `${}` whose text is not known yet. No XML file can hold this character. */
export const unknownText = '\uffff';

/** The `#{}` of a text whose `${}` are left open: each of those becomes `unknownText`. */
export function placeholdersAround({ markers, tail }: MarkedText): MarkedText {
  return splitMarkers(markers.map(({ before }) => before + unknownText).join('') + tail, '#{');
}

function refuse(content: string, problem: string, code: 'INVALID_MAPPER' | 'LIMIT_EXCEEDED' = 'INVALID_MAPPER'): never {
  throw new TybatisError(code, `the placeholder ${quoteSource(`#{${content}}`)} ${problem}`);
}

function splitOnce(text: string, sign: string): [string, string | undefined] {
  const at = text.indexOf(sign);
  return at < 0 ? [text.trim(), undefined] : [text.slice(0, at).trim(), text.slice(at + 1).trim()];
}

function readOptions(content: string, written: readonly string[]): Map<string, string> {
  const options = new Map<string, string>();
  for (const option of written) {
    const [name, value] = splitOnce(option, '=');
    if (name === '' && value === undefined) continue;
    if (!optionNames.includes(name))
      refuse(content, `has the unknown option "${name}"${didYouMean(name, optionNames)}`);
    if (!value) refuse(content, `gives no value for ${name}`);
    options.set(name, value);
  }
  return options;
}

function readPlaceholder(content: string): ParameterDefinition {
  if (content.length > longestPlaceholder)
    refuse(content, `is longer than ${longestPlaceholder} characters`, 'LIMIT_EXCEEDED');
  const [head = '', ...written] = content.split(',');
  const [name, shortType] = splitOnce(head, ':');
  if (name === '') refuse(content, 'names no parameter');
  if (name.startsWith('(')) refuse(content, 'holds an expression; compute it with <bind>');
  const options = readOptions(content, written);

  const jdbcType = options.get('jdbcType') ?? shortType;
  if (jdbcType !== undefined && !jdbcTypeNames.includes(jdbcType.toUpperCase())) {
    refuse(content, `has the unknown jdbcType "${jdbcType}"${didYouMean(jdbcType, jdbcTypeNames)}`);
  }
  const mode = modes.find((known) => known === options.get('mode')?.toUpperCase());
  if (options.has('mode') && !mode) refuse(content, 'needs the mode IN, OUT or INOUT');
  const scale = options.get('numericScale');
  if (scale !== undefined && !/^\d+$/.test(scale)) refuse(content, 'needs a whole number for numericScale');
  return {
    property: options.get('property') ?? name,
    javaType: options.get('javaType'),
    jdbcType,
    typeHandler: options.get('typeHandler'),
    resultMap: options.get('resultMap'),
    mode,
    numericScale: scale === undefined ? undefined : Number(scale),
  };
}

const parsed = textCache<ParameterDefinition>();

/** Reads the inside of a `#{}`. Throws INVALID_MAPPER or LIMIT_EXCEEDED. */
export function parsePlaceholder(content: string): ParameterDefinition {
  let parameter = parsed.get(content);
  if (parameter === undefined) parsed.set(content, (parameter = readPlaceholder(content)));
  return parameter;
}

/** The names and indexes of a placeholder's property: `a.b[0]` gives `a`, `b` and `0`. */
export function pathSteps(property: string): [string, ...string[]] {
  const [head = property, ...rest] = Array.from(
    property.matchAll(/\[([^[\]]*)\]|[^.[]+/g),
    ([step, key]) => key ?? step,
  );
  return [head, ...rest];
}
