import type { Expression } from '../../sql/known/expression-grammar.js';
import { isRowByRow, type KnownSelect } from '../../sql/known/known-select.js';
import { joinSql, sql, type Fragment } from '../../sql/select-fragment.js';
import { clauseText, isDistinct, outerOptions, type SelectShape } from '../../sql/select-shape.js';
import { columnName, type PageQuery, type PageRows } from './page-query.js';

/** A WITH clause that makes the unordered rows of a select the table `tybatis_rows`. */
function namedRows(shape: SelectShape, width: number): Fragment {
  const opening = shape.prefix.length > 0 ? sql`${shape.text(shape.prefix)},` : 'with';
  const names = joinSql(Array.from({ length: width }, (_, index) => columnName(index)));
  const dropped = shape.isCompound ? [] : outerOptions(shape).map((token) => ({ tokens: [token], by: sql`` }));
  return sql`${opening} tybatis_rows (${names}) as (${shape.text(shape.body, dropped)})`;
}

function countSql(query: PageQuery, width: number): Fragment {
  const { shape, select } = query;
  if (shape.dialect.allowsAliasesInWhere || isDistinct(shape) || !isRowByRow(select)) {
    return sql`${query.opening(namedRows(shape, width))} count(*) from tybatis_rows`;
  }
  return sql`${query.opening()} count(*) from ${shape.text(shape.from)}${clauseText(shape, 'where', shape.where)}`;
}

/** Why a LIMIT and a count of the unordered rows may not give a slice of the list and its length. */
export function obstacleToLimit({ shape, groups, sorts }: KnownSelect): string | undefined {
  const mayAggregate = (sort: Expression): boolean => sort.aggregates.length > 0 || sort.mayAggregateOutside;
  return groups.length === 0 && !shape.isCompound && sorts.some(mayAggregate)
    ? 'its ORDER BY may aggregate all its rows'
    : undefined;
}

/** Pages a statement that gives one result for each row, or says why not. */
export async function pageByLimit(query: PageQuery): Promise<PageRows | string> {
  const { shape, select, range } = query;
  const obstacle = obstacleToLimit(select);
  if (obstacle !== undefined) return obstacle;
  const unlocked = shape.text(shape.tokens.slice(0, shape.tokens.length - shape.lock.length));
  const { columns, rows } = await query.rows(sql`${unlocked} ${query.limit()} ${shape.text(shape.lock)}`);
  const [total = 0] = await query.count(countSql(query, columns.length));
  // Under DISTINCT of constants, MariaDB gives its one row whatever the OFFSET.
  return { found: { columns, rows: isDistinct(shape) && range.offset >= total ? [] : rows }, total };
}
