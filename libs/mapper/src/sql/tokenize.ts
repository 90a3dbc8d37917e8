import type { Dialect, Quote } from './dialect.js';

/** One word, name, literal, symbol or placeholder of SQL text. */
export interface SqlToken {
  /**
   * `word` is a keyword or a bare name; `name` is a quoted one. A `placeholder` is a lone `?`, and a `parameter` is any
   * other way in which the database would take a value, such as SQLite's `:name`.
   */
  readonly kind: 'word' | 'name' | 'string' | 'number' | 'placeholder' | 'parameter' | 'variable' | 'symbol';
  /** A word in lower case, a quoted name without its quotes, and anything else as written. */
  readonly value: string;
  readonly start: number;
  readonly end: number;
  /** How many parentheses and brackets enclose the token. A parenthesis has the depth of what surrounds it. */
  readonly depth: number;
}

export interface TokenizedSql {
  readonly tokens: readonly SqlToken[];
  /**
   * False when the server may read the text otherwise: an executable comment, an open quote or comment, unbalanced
   * parentheses, a quote after a backslash, whose meaning depends on the SQL mode, a NUL, a number that touches a word,
   * or what the dialect calls doubtful. Draw no conclusion from it then.
   */
  readonly isCertain: boolean;
}

// A whole number that touches a letter is the start of a name, but a point or an exponent makes it a number for good.
const numberPattern =
  /(?:\d+\.\d*|\.\d+)(?:e[+-]?\d+)?|\d+e[+-]?\d+|(?:\d+|0x[\da-f]+|0b[01]+)(?![\w$\u0080-\uffff])/iy;
const variablePattern = /@@?[\w$.\u0080-\uffff]*/y;
const operatorPattern = /<=>|->>|->|<=|>=|<>|!=|:=|\|\||&&|<<|>>/y;

function matchEnd(pattern: RegExp, sql: string, at: number): number {
  pattern.lastIndex = at;
  return pattern.test(sql) ? pattern.lastIndex : 0;
}

function isLetter(code: number): boolean {
  return (code >= 97 && code <= 122) || (code >= 65 && code <= 90) || code === 95;
}

function isDigit(code: number): boolean {
  return code >= 48 && code <= 57;
}

function isWordPart(code: number): boolean {
  return isLetter(code) || isDigit(code) || code === 36 || code >= 128;
}

function wordEnd(sql: string, start: number): number {
  let at = start;
  while (at < sql.length && isWordPart(sql.charCodeAt(at))) at += 1;
  return at;
}

/** In `t.5` and `t.1e3` the dot qualifies a name. */
function continuesName(tokens: readonly SqlToken[], at: number): boolean {
  const last = tokens.at(-1);
  return last?.end === at && (isName(last) || isSymbol(last, '.'));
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

/** The position after the block comment that opens at `start`, or 0 if it never closes. */
export function commentEnd(sql: string, start: number, { nestsComments }: Dialect): number {
  if (!nestsComments) return sql.includes('*/', start + 2) ? sql.indexOf('*/', start + 2) + 2 : 0;
  const marks = /\/\*|\*\//g;
  marks.lastIndex = start + 2;
  for (let open = 1, mark = marks.exec(sql); mark; mark = marks.exec(sql)) {
    open += mark[0] === '/*' ? 1 : -1;
    if (open === 0) return marks.lastIndex;
  }
  return 0;
}

/** Splits SQL into tokens, dropping space and comments. The inside of an executable comment counts as SQL. */
export function tokenize(sql: string, dialect: Dialect): TokenizedSql {
  const tokens: SqlToken[] = [];
  const { quotes, lineComment, executableComment, parameter, doubtful, taggedString, operator } = dialect;
  // A NUL ends a comment in MySQL, and the whole text in SQLite.
  let isCertain = !sql.includes('\0');
  let inExecutableComment = false;
  let depth = 0;
  let at = 0;
  const take = (kind: SqlToken['kind'], end: number, value = sql.slice(at, end)): void => {
    tokens.push({ kind, value, start: at, end, depth });
    at = end;
  };
  const takeTaggedString = (): boolean => {
    const string = taggedString?.(sql, at);
    if (!string) return false;
    isCertain &&= string.isCertain;
    take('string', string.end);
    return true;
  };

  while (at < sql.length) {
    const code = sql.charCodeAt(at);
    let end: number;
    // Most of any text is space, words and commas, which no dialect reads in its own way.
    if (code <= 32) {
      at += 1;
      continue;
    }
    if (isLetter(code)) {
      end = wordEnd(sql, at);
      if (sql[end] !== "'" || !takeTaggedString()) take('word', end, sql.slice(at, end).toLowerCase());
      continue;
    }
    const char = sql.charAt(at);
    if (char === ',' || char === '(' || char === ')') {
      if (char === ')' && --depth < 0) isCertain = false;
      take('symbol', at + 1, char);
      if (char === '(') depth += 1;
      continue;
    }
    const quote = quotes[char];
    if (matchEnd(doubtful, sql, at)) isCertain = false;
    if (matchEnd(lineComment, sql, at)) {
      at = sql.indexOf('\n', at) + 1 || sql.length;
    } else if (char === '/' && executableComment && (end = matchEnd(executableComment, sql, at))) {
      [isCertain, inExecutableComment, at] = [false, true, end];
    } else if (inExecutableComment && sql.startsWith('*/', at)) {
      [inExecutableComment, at] = [false, at + 2];
    } else if (sql.startsWith('/*', at)) {
      end = commentEnd(sql, at, dialect);
      if (end === 0) isCertain = false;
      at = end || sql.length;
    } else if (quote) {
      const quoted = quotedEnd(sql, at, quote);
      isCertain &&= quoted.isCertain;
      if (quote.kind === 'string') take('string', quoted.end);
      else take('name', quoted.end, sql.slice(at + 1, quoted.end - 1).replaceAll(char + char, char));
    } else if (char === '$' && takeTaggedString()) {
      continue;
    } else if (char === '[' || char === ']') {
      if (char === ']' && --depth < 0) isCertain = false;
      take('symbol', at + 1, char);
      if (char === '[') depth += 1;
    } else if (operator && (end = matchEnd(operator, sql, at))) {
      take('symbol', end);
    } else if (parameter && (end = matchEnd(parameter, sql, at))) {
      take('parameter', end);
    } else if (char === '?') {
      take('placeholder', at + 1, char);
    } else if (
      (isDigit(code) || char === '.') &&
      !continuesName(tokens, at) &&
      (end = matchEnd(numberPattern, sql, at))
    ) {
      if (isWordPart(sql.charCodeAt(end))) isCertain = false;
      take('number', end);
    } else if (isWordPart(code)) {
      end = wordEnd(sql, at);
      take('word', end, sql.slice(at, end).toLowerCase());
    } else if (char === '@') {
      take('variable', matchEnd(variablePattern, sql, at));
    } else {
      take('symbol', matchEnd(operatorPattern, sql, at) || at + 1);
    }
  }
  return { tokens, isCertain: isCertain && depth === 0 };
}

/** Whether the token is one of these unquoted words, given in lower case. */
export function isWord(token: SqlToken | undefined, ...words: string[]): boolean {
  return token?.kind === 'word' && words.includes(token.value);
}

/** A bare or quoted name. Keywords are among the bare ones. */
export function isName(token: SqlToken | undefined): token is SqlToken & { readonly kind: 'word' | 'name' } {
  return token?.kind === 'word' || token?.kind === 'name';
}

/** Whether the token is this operator or punctuation. */
export function isSymbol(token: SqlToken | undefined, symbol: string): boolean {
  return token?.kind === 'symbol' && token.value === symbol;
}
