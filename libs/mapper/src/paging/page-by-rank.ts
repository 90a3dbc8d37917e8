import { clause, joinSql, sql, type Fragment } from '../sql/select-fragment.js';
import { exactValue } from './exact-value.js';
import { columnName, columnNames, namedRows } from './named-rows.js';
import type { PageQuery, PageRows } from './page-query.js';
import type { ParentIdentity } from './parent-identity.js';
import type { Layout } from './read-layout.js';
import type { Sort } from './read-order.js';

/** Pages the parents of any select, by having the server number all its rows. */
export async function pageByRank(
  query: PageQuery,
  { columns }: Layout,
  { merging: identity, mergesNulls }: ParentIdentity,
  sorts: readonly Sort[],
): Promise<PageRows> {
  const { shape, offset, size } = query;
  const exact = columns.flatMap((column, position) =>
    identity.includes(position) ? [exactValue(sql`${columnName(position)}`, column, shape.dialect)] : [],
  );
  const parent = joinSql(exact);
  const isNameless = mergesNulls
    ? '1 = 0'
    : identity.map((position) => `${columnName(position)} is null`).join(' and ');

  const added: Fragment[] = [];
  const order = sorts.map(({ by, direction }) => {
    if (typeof by === 'number') return sql`${columnName(by)} ${direction}`;
    return sql`${shape.isCompound ? by : columnName(columns.length + added.push(by) - 1)} ${direction}`;
  });
  const orderBy = clause('order by', order.length > 0 ? [...order, ...identity.map(columnName)] : []);
  const numbered = sql`select r.*, row_number() over (${orderBy}) as row_place from tybatis_rows r`;
  const firstPlace = sql`case when ${isNameless} then row_place else min(row_place) over (partition by ${parent}) end`;
  const grouped = sql`select n.*, ${firstPlace} as first_place from (${numbered}) n`;
  const ranked = sql`select g.*, dense_rank() over (order by first_place) as place from (${grouped}) g`;
  const { rows } = await query.send(
    sql`${namedRows(shape, columns.length, added, shape.text(shape.lock))}
      select ${joinSql(columnNames(columns.length))} from (${ranked}) p
      where place > ${query.bind(offset)} and place <= ${query.bind(offset + size)} order by row_place`,
  );

  const [total = 0] = await query.count(
    sql`${namedRows(shape, columns.length)} select sum(parents) from (
      select case when max(${isNameless}) then count(*) else 1 end as parents from tybatis_rows group by ${parent}) p`,
  );
  return { found: { columns, rows }, total };
}
