import type { Column, ResultSet } from '../../driver/driver.js';
import { joinSql, sql, type Fragment } from '../../sql/select-fragment.js';
import type { Dialect } from '../../sql/dialect.js';
import { neededTables, spansTables } from '../../sql/needed-tables.js';
import { isSameSql } from './column-sources.js';
import { columnName, type PageQuery } from './page-query.js';
import type { SortSource } from './sort-sources.js';

/** An identifying column, and the SQL that computes it. */
export interface KeyPart {
  readonly position: number;
  readonly column: Column;
  readonly source: Fragment;
}

/** The order of the parents, with no ties. */
export interface KeyOrder {
  readonly sorts: readonly SortSource[];
  /** The statement's own ORDER BY names the whole key, so it probably sorts by columns of the parent alone. */
  readonly namesKey: boolean;
}

/** The rows looked at first for each parent, when the order may depend on its children. */
const rowsPerParent = 16;

/** MySQL sorts and groups text by its first 1,024 bytes of weights, of which a character can take several. */
const longestKey = 200;

export function isInteger({ kind }: Column): boolean {
  return kind === 'integer' || kind === 'bigint';
}

function exactValue({ source, column }: KeyPart, { exactValue: [before, after] }: Dialect): Fragment {
  return isInteger(column) ? source : sql`${before}${source}${after}`;
}

/** An aggregate that is true when the rows of a group differ for mapping, to which `a` and `A` are two parents. */
function variesInGroup(part: KeyPart, dialect: Dialect): Fragment {
  const exact = exactValue(part, dialect);
  return sql`min(${exact}) <> max(${exact}) or count(${part.source}) not in (0, count(*))`;
}

/**
 * How many parents there are, provided that `key` tells them apart just as all the identifying columns do in mapping.
 * It may not: the server can take `a` for `A`, and rows with no key at all are never merged.
 */
export async function countParents(
  query: PageQuery,
  key: readonly KeyPart[],
  identity: readonly KeyPart[],
): Promise<number | undefined> {
  const { shape } = query;
  const from = neededTables(
    shape,
    identity.map(({ source }) => source),
  );
  const [only] = identity;
  let counts: Fragment;
  if (only && identity.length === 1 && isInteger(only.column)) {
    counts = sql`count(distinct ${only.source}), count(*) - count(${only.source}) ${from}`;
  } else {
    const doubts = identity
      .filter((part) => !key.includes(part) || !isInteger(part.column))
      .map((part) => variesInGroup(part, shape.dialect));
    const areLong = key
      .filter(({ column }) => !isInteger(column))
      .map((part) => sql`max(length(${exactValue(part, shape.dialect)})) > ${longestKey}`);
    const hasNoKey = sql`${joinSql(
      key.map(({ source }) => sql`count(${source})`),
      ' + ',
    )} = 0`;
    const groups = joinSql(key.map(({ source }) => source));
    counts = sql`count(*), count(case when doubt then 1 end) from (
      select ${joinSql([hasNoKey, ...doubts, ...areLong], ' or ')} as doubt ${from} group by ${groups}) p`;
  }
  const [total, doubts] = await query.count(sql`${query.opening()} ${counts}`);
  return doubts === 0 ? total : undefined;
}

/**
 * The keys of the page's `expected` parents, in order. Where a parent first appears depends only on the rows before
 * it, so a look at the first rows is right whenever it finds enough parents, and lets the server stop early.
 */
export async function findKeys(
  query: PageQuery,
  key: readonly KeyPart[],
  { sorts, namesKey }: KeyOrder,
  expected: number,
): Promise<ResultSet> {
  const { shape } = query;
  const sources = sorts.map(({ source }) => source);
  const order = joinSql(sorts.map(({ direction }, index) => `${columnName(index)} ${direction}`));
  const list = joinSql(sources.map((source, index) => sql`${source} as ${columnName(index)}`));
  const selection = sql`${list} ${neededTables(shape, sources)}`;
  const keyNames = joinSql(
    key.map((part) => columnName(sources.findIndex((source) => isSameSql(source, part.source)))),
  );
  const opening = query.opening();
  if (sorts.length === key.length) {
    return query.send(
      sql`${opening} ${keyNames} from (select distinct ${selection} order by ${order} ${query.limit()}) k order by ${order}`,
    );
  }

  const among = (rows: Fragment): Promise<ResultSet> =>
    query.send(sql`${opening} ${keyNames} from (
      select ${keyNames}, row_number() over (order by ${order}) as place from (${rows}) r) n
      group by ${keyNames} order by min(place) ${query.limit()}`);
  // Sorted by its children, a parent's rows mostly differ, and DISTINCT would only keep the server from a top-n sort.
  const isDistinct = !spansTables(sources, shape.dialect);
  const rows = sql`select ${isDistinct ? 'distinct' : ''} ${selection}`;
  const reach = (query.range.offset + expected) * (namesKey && isDistinct ? 1 : rowsPerParent);
  const early = await among(sql`${rows} order by ${order} limit ${query.bind(reach)}`);
  return early.rows.length >= expected ? early : among(rows);
}
