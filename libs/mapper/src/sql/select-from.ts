import { readFrom } from './from-clause.js';
import type { Tokens } from './select-expressions.js';
import { TokenList } from './token-list.js';
import { isName, type SqlToken } from './tokenize.js';

/** One table of a FROM clause. */
export interface JoinedTable {
  /** From the words or the comma that join it to the end of its condition. */
  readonly tokens: Tokens;
  readonly isLeft: boolean;
  /** What its columns are qualified with. */
  readonly name: SqlToken;
  readonly on: Tokens;
}

/** The tables in order, if the clause is a plain chain of inner and left joins without USING. */
export function readJoins(from: Tokens): JoinedTable[] | undefined {
  const list = new TokenList(from);
  const { tables, isCertain } = readFrom(list, list.whole);
  const plain = tables.flatMap((table) => {
    const { join, mergesColumns, source, qualifierAt = -1, on } = table;
    const name = from[qualifierAt];
    if (!isName(name) || mergesColumns || source.kind === 'group' || join === 'right' || join === 'full') return [];
    return { tokens: list.slice(table), isLeft: join === 'left', name, on: on ? list.slice(on) : [] };
  });
  return isCertain && plain.length > 0 && plain.length === tables.length ? plain : undefined;
}
