import { isSymbol, isWord, type SqlToken } from './tokenize.js';

/** One statement of a text. It runs from the previous semicolon to its own, and holds neither. */
export interface StatementSpan {
  readonly tokens: readonly SqlToken[];
  readonly start: number;
  readonly end: number;
}

const programWords = ['trigger', 'procedure', 'function', 'event', 'rule'];
const objectWords = [...programWords, 'table', 'view', 'index', 'sequence', 'database', 'schema', 'user'];
export const controlWords = ['if', 'loop', 'while', 'repeat', 'case', 'for'];

/** Whether the statement that starts here can hold others between BEGIN and END. */
export function canHoldBlocks(tokens: readonly SqlToken[], first: number): boolean {
  if (isWord(tokens[first], 'begin')) return isWord(tokens[first + 1], 'not');
  if (!isWord(tokens[first], 'create', 'alter')) return false;
  const object = tokens.slice(first, first + 16).find((token) => isWord(token, ...objectWords));
  return isWord(object, ...programWords);
}

function blockChange(tokens: readonly SqlToken[], at: number): number {
  const [before, token, after] = [tokens[at - 1], tokens[at], tokens[at + 1]];
  // A rule holds its statements in parentheses.
  if (isSymbol(token, '(')) return 1;
  if (isSymbol(token, ')')) return -1;
  if (token?.depth !== 0) return 0;
  if (isWord(token, 'begin')) {
    // BEGIN is not reserved, so it can also be a column's name.
    const isName = isSymbol(before, '.') || isSymbol(before, ',') || (after?.kind === 'symbol' && after.value !== '(');
    return isName ? 0 : 1;
  }
  // The END of a CASE expression never follows a semicolon.
  const followsStatement = isSymbol(before, ';') || isWord(before, 'begin', 'atomic');
  return isWord(token, 'end') && followsStatement && !isWord(after, ...controlWords) ? -1 : 0;
}

/** How many more blocks of a program these tokens open than close. */
export function blocksOpenedBy(tokens: readonly SqlToken[]): number {
  return tokens.reduce((blocks, _, at) => blocks + blockChange(tokens, at), 0);
}

/** Splits at semicolons, but not inside the BEGIN ... END of a trigger or stored program. Drops empty statements. */
export function splitStatements(tokens: readonly SqlToken[], textLength: number): StatementSpan[] {
  const statements: StatementSpan[] = [];
  let start = 0;
  let first = 0;
  while (first < tokens.length) {
    const hasBlocks = canHoldBlocks(tokens, first);
    let at = first;
    for (let blocks = 0; at < tokens.length && (blocks > 0 || !isSymbol(tokens[at], ';')); at += 1) {
      if (hasBlocks) blocks += blockChange(tokens, at);
    }
    const end = tokens[at]?.start ?? textLength;
    if (at > first) statements.push({ tokens: tokens.slice(first, at), start, end });
    [start, first] = [end + 1, at + 1];
  }
  return statements;
}
