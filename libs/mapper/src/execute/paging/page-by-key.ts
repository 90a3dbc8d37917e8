import type { Column } from '../../driver/driver.js';
import type { Dialect } from '../../sql/dialect.js';
import { isRowByRow, mentionsAlias, type KnownSelect } from '../../sql/known/known-select.js';
import { mayBePosition, mayBeQuotedName } from '../../sql/known/terms.js';
import type { Fragment } from '../../sql/select-fragment.js';
import type { ResultMapper } from '../nested/result-mapper.js';
import { isSameSql, readColumnSources } from './column-sources.js';
import { pageByLimit } from './page-by-limit.js';
import type { PageQuery, PageRows } from './page-query.js';
import { keysMakeResults, parentIdentity } from './parent-identity.js';
import { countParents, findKeys, isInteger, type KeyOrder, type KeyPart } from './parent-keys.js';
import { rowsOfKeys } from './rows-of-keys.js';
import { sortSources, type SortSource } from './sort-sources.js';

const widestKey = 30;

function distinctBy<Part extends { readonly source: Fragment }>(parts: readonly Part[]): Part[] {
  return parts.filter((part, at) => parts.findIndex(({ source }) => isSameSql(source, part.source)) === at);
}

/** Terms after the last part of the key order only children. Without the whole key, it is added to settle ties. */
function keyOrder(sorts: readonly SortSource[], key: readonly KeyPart[]): KeyOrder {
  const places = key.map((part) => sorts.findIndex(({ source }) => isSameSql(source, part.source)));
  if (!places.includes(-1)) return { sorts: distinctBy(sorts.slice(0, Math.max(...places) + 1)), namesKey: true };
  return { sorts: distinctBy([...sorts, ...key.map(({ source }) => ({ source, direction: '' }))]), namesKey: false };
}

/** Whether its cells, sent back to the server, find the rows that they came from. */
function canBeKey(column: Column, dialect: Dialect): boolean {
  if (column.kind === 'dynamic') return !dialect.hasTypedColumns;
  return isInteger(column) || column.kind === 'text' || (column.kind === 'binary' && column.isBitField !== true);
}

/** Why FROM, WHERE and ORDER BY cannot be taken out of the select to find the keys of a page. */
export function obstacleToKeys(select: KnownSelect): string | undefined {
  const { shape, sorts } = select;
  if (!isRowByRow(select)) return 'it has UNION, GROUP BY, an aggregate or a window function';
  if (sorts.length === 0) return 'it has no ORDER BY';
  if (mayBeQuotedName([...shape.from, ...shape.where, ...shape.items, ...shape.orderBy])) {
    return 'it has text in double quotes, whose meaning depends on the SQL mode';
  }
  if (sorts.some(mayBePosition)) return 'a term of its ORDER BY may be a position or a constant';
  if (sorts.some(({ tokens }) => tokens.length > 1 && mentionsAlias(select, tokens))) {
    return 'an expression in its ORDER BY names an alias';
  }
  const filtersByAlias = shape.dialect.allowsAliasesInWhere && mentionsAlias(select, [...shape.from, ...shape.where]);
  return filtersByAlias ? 'its WHERE or ON names an alias' : undefined;
}

/**
 * Pages parents with the tables' indexes: counts them, finds the keys of the page, and runs the statement for those.
 * Otherwise it says why the statement or its data do not allow that.
 */
export async function pageByKey(query: PageQuery, mapper: ResultMapper): Promise<PageRows | string> {
  const { select, shape, statement, range } = query;
  const obstacle = obstacleToKeys(select);
  if (obstacle !== undefined) return obstacle;

  const described = await readColumnSources(query);
  const { columns, sources } = described;
  const sorts = sortSources(select, described);
  if (!sorts) return 'a term of its ORDER BY is ambiguous, constant, or not selected under DISTINCT';
  const { root } = mapper.rowMapper(statement, columns).plan;
  const identity = parentIdentity(root);
  if (!identity && !statement.resultOrdered) return pageByLimit(query);
  const { separating = [], merging = [] } = identity ?? {};
  const parts = merging.flatMap((position): KeyPart[] => {
    const [column, source] = [columns[position], sources[position]];
    return column && source ? [{ column, source, position }] : [];
  });
  const identifying = distinctBy(parts);
  const key = identifying
    .filter(({ column, position }) => separating.includes(position) && canBeKey(column, shape.dialect))
    .slice(0, widestKey);
  if (key.length === 0 || parts.length < merging.length || !keysMakeResults(root)) {
    return 'its parents have no id property of integers, text or bytes';
  }
  const order = keyOrder(sorts, key);
  // Otherwise a parent's rows may lie apart, and then each run of them is a result.
  if (statement.resultOrdered && order.sorts.length > key.length)
    return 'it is resultOrdered, and not sorted by its id';

  const total = await countParents(query, key, identifying);
  if (total === undefined) return 'some ids are NULL, very long, or told apart only in mapping';
  const expected = Math.min(range.size, total - range.offset);
  if (expected <= 0) return { found: { columns, rows: [] }, total };
  const found = await rowsOfKeys(query, key, order, (await findKeys(query, key, order, expected)).rows);
  return found ? { found, total } : 'some of its ids did not find their rows again';
}
