import { TybatisError } from '../../base/tybatis-error.js';
import type { Literal } from './expression.js';

export interface ExpressionToken {
  readonly kind: 'word' | 'sign' | 'literal' | 'end';
  /** As written, except that an operator word is given by its sign. */
  readonly text: string;
  readonly literal?: Literal;
  readonly at: number;
}

export const expressionLimits = { characters: 10_000, tokens: 2000, depth: 64 };

const wordPattern = /[\p{L}_$][\p{L}\p{N}\p{M}_$]*/uy;
const decimalPattern = /(?:\d*\.\d+(?:e[+-]?\d+)?|\d+\.?e[+-]?\d+)(?:[dfb]\b)?|\d+\.?[dfb]\b|\d+\.(?![a-z_({])/iy;
const integerPattern = /(?:0x[\da-f]+|\d+)[lh]?/iy;
const signPattern = />>>|<<|>>|[<>=!]=|&&|\|\||[-+*/%<>=!~&|^?:.,()[\]{}#@]/y;
const escapePattern = /\\(?:u+([\da-fA-F]{4})|([0-3][0-7]{2}|[0-7]{1,2})|([^]))/g;

const operatorWords = new Map(
  Object.entries({
    or: '||',
    and: '&&',
    not: '!',
    bor: '|',
    xor: '^',
    band: '&',
    eq: '==',
    neq: '!=',
    lt: '<',
    lte: '<=',
    gt: '>',
    gte: '>=',
    shl: '<<',
    shr: '>>',
    ushr: '>>>',
    in: 'in',
  }),
);
const constants = new Map(Object.entries({ true: true, false: false, null: null }));
const escapes = new Map(
  Object.entries({ n: '\n', t: '\t', b: '\b', r: '\r', f: '\f', '\\': '\\', "'": "'", '"': '"', '`': '`' }),
);

/** An expression for a message: on one line, and cut short. */
export function quoteSource(source: string): string {
  const line = source.slice(0, 400).replaceAll(/\s+/g, ' ').trim();
  return `"${line.length > 120 ? `${line.slice(0, 117)}...` : line}"`;
}

export function syntaxError(source: string, at: number, problem: string): TybatisError {
  return new TybatisError(
    'INVALID_MAPPER',
    `${problem} at character ${at + 1} of the expression ${quoteSource(source)}`,
  );
}

export function limitError(source: string, excess: string): TybatisError {
  return new TybatisError('LIMIT_EXCEEDED', `the expression ${quoteSource(source)} ${excess}`);
}

function match(pattern: RegExp, source: string, at: number): string | undefined {
  pattern.lastIndex = at;
  return pattern.exec(source)?.[0];
}

function integerOf(text: string): number | bigint {
  const digits = text.replace(/[lh]$/i, '');
  const value = BigInt(/^0[0-7]+$/.test(digits) ? `0o${digits}` : digits);
  return Number.isSafeInteger(Number(value)) ? Number(value) : value;
}

function scanString(source: string, at: number): ExpressionToken {
  const quote = source[at];
  let end = at + 1;
  while (end < source.length && source[end] !== quote) end += source[end] === '\\' ? 2 : 1;
  if (end >= source.length) throw syntaxError(source, at, 'a string is not closed');
  const unescape = (escape: string, hex?: string, octal?: string, letter?: string): string => {
    if (letter === undefined) return String.fromCharCode(hex ? parseInt(hex, 16) : parseInt(octal ?? '', 8));
    const char = escapes.get(letter);
    if (char === undefined) throw syntaxError(source, at, `unknown escape ${escape} (write \\${escape}) in the string`);
    return char;
  };
  const value = source.slice(at + 1, end).replaceAll(escapePattern, unescape);
  const isChar = quote !== '"' && value.length === 1;
  const literal: Literal = isChar ? { kind: 'literal', value, form: 'char' } : { kind: 'literal', value };
  return { kind: 'literal', text: source.slice(at, end + 1), literal, at };
}

function scanToken(source: string, at: number): [token: ExpressionToken, length: number] {
  const literal = (text: string, value: Literal): [ExpressionToken, number] => [
    { kind: 'literal', text, literal: value, at },
    text.length,
  ];
  if ('\'"`'.includes(source.charAt(at))) {
    const token = scanString(source, at);
    return [token, token.text.length];
  }
  let text: string | undefined;
  if ((text = match(wordPattern, source, at))) {
    const [sign, constant] = [operatorWords.get(text), constants.get(text)];
    if (constant !== undefined) return literal(text, { kind: 'literal', value: constant });
    return [{ kind: sign ? 'sign' : 'word', text: sign ?? text, at }, text.length];
  }
  if ((text = match(decimalPattern, source, at)))
    return literal(text, { kind: 'literal', value: parseFloat(text), form: 'decimal' });
  if ((text = match(integerPattern, source, at))) return literal(text, { kind: 'literal', value: integerOf(text) });
  if ((text = match(signPattern, source, at))) return [{ kind: 'sign', text, at }, text.length];
  throw syntaxError(source, at, `unexpected ${JSON.stringify(source.charAt(at))}`);
}

export function scanExpression(source: string): ExpressionToken[] {
  const { characters, tokens: mostTokens } = expressionLimits;
  if (source.length > characters) throw limitError(source, `is longer than ${characters} characters`);
  const tokens: ExpressionToken[] = [];
  for (let at = 0; at < source.length;) {
    if (source.charAt(at) <= ' ') {
      at += 1;
      continue;
    }
    // After a dot, a word such as `in` or `lt` can only be a name.
    const name = tokens.at(-1)?.text === '.' ? match(wordPattern, source, at) : undefined;
    const [token, length] = name ? [{ kind: 'word', text: name, at } as const, name.length] : scanToken(source, at);
    if (tokens.push(token) > mostTokens)
      throw limitError(source, `has more than ${mostTokens} names, values and operators`);
    at += length;
  }
  return tokens;
}
