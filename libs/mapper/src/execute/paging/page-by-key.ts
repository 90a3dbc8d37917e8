import type { ColumnKind } from '../../driver/column-kind.js';
import type { ResultSet, SqlValue } from '../../driver/driver.js';
import { bareNames } from '../../sql/select-expressions.js';
import { clause, joinSql, sql, type Fragment } from '../../sql/select-fragment.js';
import { unknownFunction } from '../../sql/select-functions.js';
import type { SelectShape } from '../../sql/select-shape.js';
import { isWord, tokenize } from '../../sql/tokenize.js';
import { wideInteger } from '../../model/values/bind-value.js';
import { isInteger } from './exact-value.js';
import type { PageQuery, PageRows } from './page-query.js';
import type { ParentIdentity } from './parent-identity.js';
import { countParents, findKeys, isSameSql, type KeyOrder, type KeyPart, type KeySort } from './parent-keys.js';
import type { Layout } from './read-layout.js';
import type { Sort } from './read-order.js';

/** The kinds whose cells, sent back to the server, find the rows that they came from. */
const keyKinds: readonly ColumnKind[] = ['integer', 'bigint', 'text', 'binary', 'dynamic'];
/** Under the limits on placeholders, and SQLite's 1,000 nested ORs. */
const mostKeys = { single: 10_000, composite: 500 };
const widestKey = 30;
const fewParents = 1000;
/** Beyond this many, the text for each number of keys is not worth preparing. */
const mostPreparedKeys = 100;

function distinctBy<Part extends { readonly source: Fragment }>(parts: readonly Part[]): Part[] {
  return parts.filter((part, at) => parts.findIndex(({ source }) => isSameSql(source, part.source)) === at);
}

/** Terms after the last part of the key order only children. Without the whole key, it is added to settle ties. */
function keyOrder(sorts: readonly KeySort[], key: readonly KeyPart[]): KeyOrder {
  const places = key.map((part) => sorts.findIndex(({ source }) => isSameSql(source, part.source)));
  if (!places.includes(-1)) return { sorts: distinctBy(sorts.slice(0, Math.max(...places) + 1)), namesKey: true };
  return { sorts: distinctBy([...sorts, ...key.map(({ source }) => ({ source, direction: '' }))]), namesKey: false };
}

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

/** Whether the key is the same each time it is computed, and FROM and WHERE make sense without the select list. */
function standsAlone({ dialect, from, where }: SelectShape, { aliases }: Layout, key: readonly KeyPart[]): boolean {
  const isRepeatable = key.every(
    ({ source }) => unknownFunction(tokenize(source.sql, dialect).tokens, dialect) === undefined,
  );
  const usesAlias = (): boolean => bareNames([...from, ...where]).some(({ value }) => aliases.has(value.toLowerCase()));
  return isRepeatable && !(dialect.allowsAliasesInWhere && usesAlias());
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
  const orderBy = clause('order by', shape.orderBy.length > 0 ? [shape.text(shape.orderBy), ...ties] : []);
  const select = sql`${shape.text(head)}${where}${orderBy} ${shape.text(shape.lock)}`;
  return keys.length > mostPreparedKeys ? query.send(select, true) : query.send(select);
}

/**
 * Pages parents with the tables' indexes: counts them, finds the keys of the page, and runs the statement for those.
 * Undefined when the statement or its data do not allow that.
 */
export async function pageByKey(
  query: PageQuery,
  layout: Layout,
  { separating, merging }: ParentIdentity,
  sorts: readonly Sort[],
): Promise<PageRows | undefined> {
  const { shape } = query;
  const { columns, sources } = layout;
  const parts = merging.flatMap((position): KeyPart[] => {
    const [column, source] = [columns[position], sources[position]];
    return column && source ? [{ column, source, position }] : [];
  });
  const keySorts = sorts.flatMap(({ by, direction }): KeySort[] => {
    const source = typeof by === 'number' ? sources[by] : by;
    return source ? [{ source, direction }] : [];
  });
  const identity = distinctBy(parts);
  const key = identity
    .filter(({ column, position }) => separating.includes(position) && keyKinds.includes(column.kind))
    .slice(0, widestKey);
  if (key.length === 0 || parts.length < merging.length || keySorts.length < sorts.length) return undefined;

  if (!standsAlone(shape, layout, key)) return undefined;
  // Without ORDER BY, rows come as they are read, which only numbering them can follow. That is worth its cost when a
  // subquery sorts them or they are few; otherwise the key gives the order.
  const isUnsorted = sorts.length === 0;
  if (isUnsorted && [...shape.prefix, ...shape.from].some((token) => isWord(token, 'order'))) return undefined;

  const total = await countParents(query, key, identity);
  if (total === undefined || (isUnsorted && total <= fewParents)) return undefined;
  const expected = Math.min(query.size, total - query.offset);
  if (expected <= 0) return { found: { columns, rows: [] }, total };

  const order = keyOrder(keySorts, key);
  const { rows: keys } = await findKeys(query, key, order, expected);
  const step = key.length === 1 ? mostKeys.single : mostKeys.composite;
  const chunks: ResultSet[] = [];
  for (let at = 0; at < keys.length; at += step)
    chunks.push(await rowsOf(query, key, order, keys.slice(at, at + step)));
  return { found: { columns: chunks[0]?.columns ?? columns, rows: chunks.flatMap(({ rows }) => rows) }, total };
}
