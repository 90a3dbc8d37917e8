import { sql, type Fragment } from '../../sql/select-fragment.js';
import { isRowByRow, unknownFunction } from '../../sql/select-functions.js';
import { clauseText, isDistinct, type SelectShape } from '../../sql/select-shape.js';
import { namedRows } from './named-rows.js';
import type { PageQuery, PageRows } from './page-query.js';

function countSql(shape: SelectShape, width: number): Fragment {
  // An unknown function may be an aggregate.
  const { dialect } = shape;
  const needsItems =
    dialect.allowsAliasesInWhere || isDistinct(shape) || unknownFunction(shape.items, dialect) !== undefined;
  if (needsItems || !isRowByRow(shape)) return sql`${namedRows(shape, width)} select count(*) from tybatis_rows`;
  const where = clauseText(shape, 'where', shape.where);
  return sql`${shape.text(shape.prefix)} select count(*) from ${shape.text(shape.from)}${where}`;
}

/** Pages a statement that gives one result for each row. */
export async function pageRows(query: PageQuery): Promise<PageRows> {
  const { shape } = query;
  const unlocked = shape.text(shape.tokens.slice(0, shape.tokens.length - shape.lock.length));
  const found = await query.send(sql`${unlocked} ${query.limit()} ${shape.text(shape.lock)}`);
  const [total = 0] = await query.count(countSql(shape, found.columns.length));
  return { found, total };
}
