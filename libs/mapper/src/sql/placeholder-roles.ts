import { isSymbol, isWord, type SqlToken } from './tokenize.js';

/**
 * What a statement does with a value, which decides how exactly it must be typed. A `plain` one is only stored or
 * compared, an `operand` takes part in arithmetic, and `joined` text stands next to a literal, as in `'%' ? '%'`.
 */
export type PlaceholderRole = 'plain' | 'rowCount' | 'operand' | 'joined' | 'other';

const arithmetic = new Set(['+', '-', '*', '/', '%']);
const comparisons = new Set(['=', '<', '>', '<=', '>=', '<>', '!=', '<=>']);

function isOneOf(token: SqlToken | undefined, symbols: ReadonlySet<string>): boolean {
  return token?.kind === 'symbol' && symbols.has(token.value);
}

function roleAt(tokens: readonly SqlToken[], at: number, isInList: boolean): PlaceholderRole {
  const [before, after] = [tokens[at - 1], tokens[at + 1]];
  if (before?.kind === 'string' || after?.kind === 'string') return 'joined';
  if (isOneOf(after, arithmetic)) return isWord(tokens[at + 2], 'interval') ? 'other' : 'operand';
  if (isOneOf(before, arithmetic)) return 'operand';
  if (isWord(before, 'limit', 'offset') || (isWord(before, 'first', 'next') && isWord(tokens[at - 2], 'fetch'))) {
    return 'rowCount';
  }
  if (isSymbol(before, ',') && isWord(tokens[at - 3], 'limit')) return 'rowCount';
  const isBound = isWord(before, 'between') || (isWord(before, 'and') && isWord(tokens[at - 3], 'between'));
  return isInList || isBound || isOneOf(after, comparisons) || isOneOf(before, comparisons) ? 'plain' : 'other';
}

export function placeholderRoles(tokens: readonly SqlToken[]): PlaceholderRole[] {
  const roles: PlaceholderRole[] = [];
  // For each depth, whether the latest parenthesis opened there holds an IN list or a row of VALUES.
  const opensList: boolean[] = [];
  tokens.forEach((token, at) => {
    if (token.kind === 'placeholder') {
      roles.push(roleAt(tokens, at, opensList[token.depth - 1] ?? false));
    } else if (isSymbol(token, '(')) {
      const isNextRow = isSymbol(tokens[at - 1], ',') && isSymbol(tokens[at - 2], ')') && opensList[token.depth];
      opensList[token.depth] = isWord(tokens[at - 1], 'in', 'values', 'value') || isNextRow === true;
    }
  });
  return roles;
}
