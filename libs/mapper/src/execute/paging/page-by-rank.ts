import { clause, joinSql, sql, type Fragment } from '../../sql/select-fragment.js';
import { exactValue, variesInGroup } from './exact-value.js';
import { columnName, columnNames, namedRows } from './named-rows.js';
import type { PageQuery, PageRows } from './page-query.js';
import type { ParentIdentity } from './parent-identity.js';
import type { Layout } from './read-layout.js';
import type { Sort } from './read-order.js';

/** SQL over the named rows: what tells parents apart, and whether a row is a parent of its own. */
interface Parents {
  readonly key: Fragment;
  readonly isAlone: string;
}

function rankedRows({ shape }: PageQuery, width: number, { key, isAlone }: Parents, sorts: readonly Sort[]): Fragment {
  const added: Fragment[] = [];
  const order = sorts.map(({ by, direction }) => {
    if (typeof by === 'number') return sql`${columnName(by)} ${direction}`;
    return sql`${shape.isCompound ? by : columnName(width + added.push(by) - 1)} ${direction}`;
  });
  const orderBy = clause('order by', [...order, ...shape.dialect.readingOrder]);
  const numbered = sql`select r.*, row_number() over (${orderBy}) as row_place from tybatis_rows r`;
  const firstOfParent = sql`first_value(row_place) over (partition by ${key} order by row_place)`;
  const firstPlace = sql`case when ${isAlone} then row_place else ${firstOfParent} end`;
  const grouped = sql`select n.*, ${firstPlace} as first_place from (${numbered}) n`;
  const ranked = sql`select g.*, dense_rank() over (order by first_place) as place from (${grouped}) g`;
  const rows = namedRows(shape, width, added, shape.text(shape.lock));
  return sql`${rows} select ${joinSql(columnNames(width))} from (${ranked}) p`;
}

/**
 * Pages the parents of any select, by having the server number all its rows. Undefined when a discriminator may make
 * several results of the rows that share a key.
 */
export async function pageByRank(
  query: PageQuery,
  { columns }: Layout,
  { separating, merging, mergesNulls, isDiscriminated }: ParentIdentity,
  sorts: readonly Sort[],
): Promise<PageRows | undefined> {
  if (separating.length === 0) return undefined;
  const { shape, offset, size } = query;
  const forEach = (positions: readonly number[], write: typeof exactValue): Fragment[] =>
    columns.flatMap((column, at) =>
      positions.includes(at) ? write(sql`${columnName(at)}`, column, shape.dialect) : [],
    );
  const key = joinSql(forEach(separating, exactValue));
  const hasNoKey = separating.map((position) => `${columnName(position)} is null`).join(' and ');
  const isAlone = mergesNulls ? '1 = 0' : hasNoKey;

  const doubt = isDiscriminated ? joinSql([`max(${hasNoKey})`, ...forEach(merging, variesInGroup)], ' or ') : 0;
  const [total = 0, doubts] = await query.count(
    sql`${namedRows(shape, columns.length)} select sum(parents), max(doubt) from (
      select case when max(${isAlone}) then count(*) else 1 end as parents, ${doubt} as doubt
      from tybatis_rows group by ${key}) p`,
  );
  if (doubts !== 0) return undefined;

  const { rows } = await query.send(
    sql`${rankedRows(query, columns.length, { key, isAlone }, sorts)}
      where place > ${query.bind(offset)} and place <= ${query.bind(offset + size)} order by row_place`,
  );
  return { found: { columns, rows }, total };
}
