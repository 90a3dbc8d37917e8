import type { Dialect, Quote } from './dialect.js';

export interface SqlToken {
  /** `word` is a keyword or a bare name; `name` is a quoted one. */
  readonly kind: 'word' | 'name' | 'string' | 'number' | 'placeholder' | 'variable' | 'symbol';
  /** A word in lower case, a quoted name without its quotes, and anything else as written. */
  readonly value: string;
  readonly start: number;
  readonly end: number;
  /** How many parentheses enclose the token. A parenthesis has the depth of what surrounds it. */
  readonly depth: number;
}

export interface TokenizedSql {
  readonly tokens: readonly SqlToken[];
  /**
   * False when the server may read the text otherwise: an executable comment, an open quote or comment, unbalanced
   * parentheses, or a quote after a backslash, whose meaning depends on the SQL mode. Draw no conclusion from it then.
   */
  readonly isCertain: boolean;
}

const wordPattern = /[\w$\u0080-\uffff]+/y;
const numberPattern = /(?:\d+\.?\d*(?:e[+-]?\d+)?|0x[\da-f]+)(?![\w$\u0080-\uffff])/iy;
const variablePattern = /@@?[\w$.]*/y;
const operatorPattern = /<=>|->>|->|<=|>=|<>|!=|:=|\|\||&&|<<|>>/y;

function matchEnd(pattern: RegExp, sql: string, at: number): number {
  pattern.lastIndex = at;
  return pattern.test(sql) ? pattern.lastIndex : 0;
}

function quotedEnd(
  sql: string,
  start: number,
  { closer, hasBackslashEscapes }: Quote,
): { end: number; isCertain: boolean } {
  let isCertain = true;
  for (let at = start + 1; at < sql.length; at += 1) {
    if (hasBackslashEscapes && sql[at] === '\\') {
      at += 1;
      if (sql[at] === closer) isCertain = false;
    } else if (sql[at] === closer) {
      if (closer !== sql[start] || sql[at + 1] !== closer) return { end: at + 1, isCertain };
      at += 1;
    }
  }
  return { end: sql.length, isCertain: false };
}

/** Splits SQL into tokens, dropping space and comments. The inside of an executable comment counts as SQL. */
export function tokenize(sql: string, dialect: Dialect): TokenizedSql {
  const tokens: SqlToken[] = [];
  const { quotes, lineComment, executableComment } = dialect;
  let isCertain = true;
  let inExecutableComment = false;
  let depth = 0;
  let at = 0;
  const take = (kind: SqlToken['kind'], end: number, value = sql.slice(at, end)): void => {
    tokens.push({ kind, value, start: at, end, depth });
    at = end;
  };

  while (at < sql.length) {
    const char = sql.charAt(at);
    const quote = quotes[char];
    let end: number;
    if (char <= ' ') {
      at += 1;
    } else if (matchEnd(lineComment, sql, at)) {
      at = sql.indexOf('\n', at) + 1 || sql.length;
    } else if (char === '/' && executableComment && (end = matchEnd(executableComment, sql, at))) {
      [isCertain, inExecutableComment, at] = [false, true, end];
    } else if (inExecutableComment && sql.startsWith('*/', at)) {
      [inExecutableComment, at] = [false, at + 2];
    } else if (sql.startsWith('/*', at)) {
      end = sql.indexOf('*/', at + 2);
      if (end < 0) isCertain = false;
      at = end < 0 ? sql.length : end + 2;
    } else if (quote) {
      const quoted = quotedEnd(sql, at, quote);
      isCertain &&= quoted.isCertain;
      if (quote.kind === 'string') take('string', quoted.end);
      else take('name', quoted.end, sql.slice(at + 1, quoted.end - 1).replaceAll(char + char, char));
    } else if (char >= '0' && char <= '9' && (end = matchEnd(numberPattern, sql, at))) {
      take('number', end);
    } else if ((end = matchEnd(wordPattern, sql, at))) {
      take('word', end, sql.slice(at, end).toLowerCase());
    } else if (char === '?') {
      take('placeholder', at + 1);
    } else if (char === '@') {
      take('variable', matchEnd(variablePattern, sql, at));
    } else {
      if (char === ')' && --depth < 0) isCertain = false;
      take('symbol', matchEnd(operatorPattern, sql, at) || at + 1);
      if (char === '(') depth += 1;
    }
  }
  return { tokens, isCertain: isCertain && depth === 0 };
}

export function isWord(token: SqlToken | undefined, ...words: string[]): boolean {
  return token?.kind === 'word' && words.includes(token.value);
}

/** A bare or quoted name. Keywords are among the bare ones. */
export function isName(token: SqlToken | undefined): token is SqlToken & { readonly kind: 'word' | 'name' } {
  return token?.kind === 'word' || token?.kind === 'name';
}

export function isSymbol(token: SqlToken | undefined, symbol: string): boolean {
  return token?.kind === 'symbol' && token.value === symbol;
}
