import { clause, joinSql, sql, type Fragment } from '../../sql/select-fragment.js';
import { outerOptions, type SelectShape } from '../../sql/select-shape.js';

export function columnName(index: number): string {
  return `tybatis_${index}`;
}

export function columnNames(count: number): string[] {
  return Array.from({ length: count }, (_, index) => columnName(index));
}

/** The body, fit to stand inside another statement, with more columns after its own. */
function innerBody(shape: SelectShape, added: readonly Fragment[]): Fragment {
  if (shape.isCompound) return shape.text(shape.body);
  return shape.text(shape.body, [
    ...outerOptions(shape).map((token) => ({ tokens: [token], by: sql`` })),
    { tokens: shape.items, by: sql`${shape.text(shape.items)}${clause(',', added)}` },
  ]);
}

/**
 * A WITH clause that makes the unordered rows of a select the table `tybatis_rows`. Its columns are named by
 * position, since their labels can repeat or be no valid names.
 */
export function namedRows(shape: SelectShape, width: number, added: readonly Fragment[] = [], lock = sql``): Fragment {
  const opening = shape.prefix.length > 0 ? sql`${shape.text(shape.prefix)},` : 'with';
  const names = joinSql(columnNames(width + added.length));
  return sql`${opening} tybatis_rows (${names}) as (${innerBody(shape, added)} ${lock})`;
}
