import type { Tokens } from './select-expressions.js';
import { isName, isSymbol, isWord, type SqlToken } from './tokenize.js';

/** One table of a FROM clause. */
export interface JoinedTable {
  /** From the words or the comma that join it to the end of its condition. */
  readonly tokens: Tokens;
  readonly isLeft: boolean;
  /** What its columns are qualified with. */
  readonly name: SqlToken;
  readonly on: Tokens;
}

const joinWords = ['inner', 'cross', 'left', 'outer', 'join', 'straight_join'];

function readTable(tokens: Tokens): JoinedTable | undefined {
  const outer = tokens.filter(({ depth }) => depth === 0);
  const ons = outer.filter((token, at) => isWord(token, 'on') && !isSymbol(outer[at - 1], '.'));
  const isLeft = isWord(tokens[0], 'left');
  // Joins can nest without parentheses, which shows in conditions that come late.
  if (ons.length > 1 || (isLeft && ons.length === 0)) return undefined;
  const end = outer.findIndex((token) => isWord(token, 'on', 'use', 'force', 'ignore', 'indexed', 'not', 'for'));
  const name = outer[(end < 0 ? outer.length : end) - 1];
  return isName(name)
    ? { tokens, isLeft, name, on: ons[0] ? tokens.slice(tokens.indexOf(ons[0]) + 1) : [] }
    : undefined;
}

/** The tables in order, if the clause is a plain chain of inner and left joins without USING. */
export function readJoins(from: Tokens): JoinedTable[] | undefined {
  const parts: SqlToken[][] = [[]];
  for (const [at, token] of from.entries()) {
    const before = from[at - 1];
    const isKeyword = token.depth === 0 && !isSymbol(before, '.') && !isWord(before, 'for');
    const isCall = isWord(token, 'left', 'right') && isSymbol(from[at + 1], '(');
    if (isKeyword && !isCall) {
      if (isWord(token, 'right', 'full', 'natural', 'using')) return undefined;
      if (isSymbol(token, ',') || (isWord(token, ...joinWords) && !isWord(before, ...joinWords))) parts.push([]);
    }
    parts.at(-1)?.push(token);
  }
  const tables = parts.map(readTable);
  return tables.every((table) => table !== undefined) ? tables : undefined;
}
