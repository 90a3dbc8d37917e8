import type { Dialect } from './dialect.js';
import type { SqlStatement } from './read-statement.js';

/** A key column, with its position in the table, and the key of each row. */
interface Keys<Value> {
  readonly name: string;
  readonly position: number;
  readonly values: readonly Value[];
}

/** An INSERT with VALUES as one that gives each row its key, rather than leave that to the database. */
export function insertWithKeys<Value>(
  { sql, values }: { readonly sql: string; readonly values: readonly Value[] },
  { insert, tokens, list }: SqlStatement,
  keys: Keys<Value>,
  dialect: Dialect,
): { sql: string; values: Value[] } | undefined {
  if (!insert || insert.isUpsert || insert.rowSpans.length !== keys.values.length) return undefined;
  const position = insert.columns ? insert.columns.indexOf(keys.name.toLowerCase()) : keys.position;
  /** By the position of a token: the text to put before it, and the key that goes before it or in its place. */
  const before = new Map<number, string>();
  const keyAt = new Map<number, Value>();
  if (position < 0)
    before.set(insert.sourceAt - 1, `${insert.columns?.length ? ', ' : ''}${dialect.quoteName(keys.name)}`);
  if (dialect.givenKeys) before.set(insert.sourceAt, ` ${dialect.givenKeys} `);
  for (const [row, { start, end }] of insert.rowSpans.entries()) {
    const cell = list.items(start)[position];
    if (position < 0) before.set(end - 1, end - start > 2 ? ', ?' : '?');
    else if (!cell || cell.end - cell.start > 1) return undefined;
    keyAt.set(cell?.start ?? end - 1, keys.values[row] as Value);
  }

  const rewritten = { sql: '', values: [] as Value[] };
  let [copied, placeholders] = [0, 0];
  for (const [at, token] of tokens.entries()) {
    const isReplaced = position >= 0 && keyAt.has(at);
    rewritten.sql += sql.slice(copied, token.start) + (before.get(at) ?? '');
    rewritten.sql += isReplaced ? '?' : sql.slice(token.start, token.end);
    copied = token.end;
    if (keyAt.has(at)) rewritten.values.push(keyAt.get(at) as Value);
    else if (token.kind === 'placeholder') rewritten.values.push(values[placeholders] as Value);
    if (token.kind === 'placeholder') placeholders += 1;
  }
  return rewritten;
}
