import { takesNoRowAtRandom } from '../../sql/known/grouping.js';
import type { KnownSelect } from '../../sql/known/known-select.js';
import { loneName, mayBeQuotedName } from '../../sql/known/terms.js';
import { bareNames, type Tokens } from '../../sql/select-expressions.js';
import { isDistinct } from '../../sql/select-shape.js';

/** `groups` for GROUP BY and DISTINCT; `total` for aggregates over all rows, which give a row even for none. */
export type Merges = 'groups' | 'total';

/** The others, such as GROUP_CONCAT, show the order in which the rows were read. */
const orderFreeAggregates = ['count', 'sum', 'min', 'max', 'avg', 'total', 'bit_and', 'bit_or', 'bit_xor'];

/** How the select makes one row of several, if it may. */
export function mergesOf({ shape, groups, conditions, outputs }: KnownSelect): Merges | undefined {
  if (groups.length > 0) return 'groups';
  if (conditions.length > 0 || outputs.some(({ aggregates }) => aggregates.length > 0)) return 'total';
  return isDistinct(shape) ? 'groups' : undefined;
}

/** Why adding the key's columns to GROUP BY or DISTINCT may not give each key its own groups. */
export function obstacleToMerging(select: KnownSelect, keyColumns: readonly Tokens[] | undefined): string | undefined {
  const { shape, groups, conditions, outputs } = select;
  if (conditions.length > 0 && groups.length === 0) return 'it has HAVING without GROUP BY';
  const ordered = outputs
    .flatMap(({ aggregates }) => aggregates)
    .find(({ name }) => !orderFreeAggregates.includes(name));
  if (ordered) return `it calls ${ordered.name}(), which depends on the order in which rows are read`;
  if (!keyColumns) return 'it groups or aggregates rows, and a parameter is not in a plain `column = ?`';
  if (outputs.some(({ mayAggregateOutside }) => mayAggregateOutside)) return 'a subquery may aggregate its rows';
  if (mayBeQuotedName([...shape.items, ...shape.groupBy, ...shape.having, ...shape.orderBy])) {
    return 'it groups rows, and has text in double quotes, whose meaning depends on the SQL mode';
  }
  // Once a column is in GROUP BY, MySQL prefers it to an alias of the same name.
  const keyNames = new Set(keyColumns.map((column) => loneName(column.slice(-1))));
  if (bareNames(shape.having).some(({ value }) => keyNames.has(value.toLowerCase()))) {
    return 'its HAVING names the column that a parameter is compared with';
  }
  return takesNoRowAtRandom(select) ? undefined : 'it selects or sorts by a column that it does not group by';
}
