import type { ResultSet, SqlValue } from '../../driver/driver.js';
import { wideInteger } from '../../model/values/bind-value.js';
import { clause, joinSql, sql, type Fragment } from '../../sql/select-fragment.js';
import type { PageQuery } from './page-query.js';
import { keyOf } from './parent-identity.js';
import { isInteger, type KeyOrder, type KeyPart } from './parent-keys.js';

/** Under the limits on placeholders, and SQLite's 1,000 nested ORs. */
const mostKeys = { single: 10_000, composite: 500 };

/** A wide integer arrives as digits. In a SQLite expression, those could also be text. */
function valuesOf(cell: unknown, { column }: KeyPart): SqlValue[] {
  const value = cell as SqlValue;
  if (column.kind === 'dynamic') return [...new Set([value, wideInteger(value)])];
  return [isInteger(column) ? wideInteger(value) : value];
}

function keyFilter(query: PageQuery, key: readonly KeyPart[], rows: ResultSet['rows']): Fragment {
  const isAmong = (part: KeyPart, cells: readonly unknown[]): Fragment => {
    const values = cells.flatMap((cell) => valuesOf(cell, part));
    return sql`(${part.source}) in (${joinSql(values.map((value) => query.bind(value)))})`;
  };
  const [only] = key;
  if (only && key.length === 1) return isAmong(only, rows.flat());
  const matches = rows.map((row) => {
    const tests = key.map((part, at) => (row[at] === null ? sql`(${part.source}) is null` : isAmong(part, [row[at]])));
    return joinSql(tests, ' and ');
  });
  return sql`(${joinSql(matches, ' or ')})`;
}

function rowsOf(
  query: PageQuery,
  key: readonly KeyPart[],
  order: KeyOrder,
  keys: ResultSet['rows'],
): Promise<ResultSet> {
  const { shape } = query;
  const head = shape.tokens.slice(0, shape.tokens.findIndex((token) => token === shape.from.at(-1)) + 1);
  const filter = keyFilter(query, key, keys);
  const where = clause(
    'where',
    shape.where.length > 0 ? [filter, sql`(${shape.text(shape.where)})`] : [filter],
    ' and ',
  );
  const ties = order.namesKey ? [] : key.map(({ position }) => position + 1);
  const orderBy = clause('order by', [shape.text(shape.orderBy), ...ties]);
  return query.rows(sql`${shape.text(head)}${where}${orderBy} ${shape.text(shape.lock)}`);
}

/** Runs the statement for these parents. Undefined when a key, sent back, does not find the rows that it came from. */
export async function rowsOfKeys(
  query: PageQuery,
  key: readonly KeyPart[],
  order: KeyOrder,
  keys: ResultSet['rows'],
): Promise<ResultSet | undefined> {
  const step = key.length === 1 ? mostKeys.single : mostKeys.composite;
  const chunks: ResultSet[] = [];
  for (let at = 0; at < keys.length; at += step) {
    chunks.push(await rowsOf(query, key, order, keys.slice(at, at + step)));
  }
  const rows = chunks.flatMap((chunk) => chunk.rows);
  const rowKey = { columns: key.map(({ position }) => position), mergesNulls: false };
  const parents = new Set(rows.map((row) => keyOf(rowKey, row)));
  return chunks[0] && parents.size === keys.length ? { columns: chunks[0].columns, rows } : undefined;
}
