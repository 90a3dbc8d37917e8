import type { Dialect } from '../../sql/dialect.js';
import { mentionsAlias, readKnownSelect, type KnownSelect } from '../../sql/known/known-select.js';
import { equalityIn, mayBePosition, positionIn } from '../../sql/known/terms.js';
import { conjuncts, hasSubquery, type Tokens } from '../../sql/select-expressions.js';
import type { Fragment } from '../../sql/select-fragment.js';
import { readJoins } from '../../sql/select-from.js';
import { outerOptions, type SelectShape } from '../../sql/select-shape.js';
import { mergesOf, obstacleToMerging, type Merges } from './batch-groups.js';

export interface Equality {
  readonly column: Fragment;
  readonly slot: number;
}

/** How one query can stand for many that differ only in some of their values, the key. */
export interface BatchPlan {
  readonly shape: SelectShape;
  readonly valueCount: number;
  /** The conditions that hold the key, in the order written. A row belongs to a key when it meets them all. */
  readonly conditions: readonly Tokens[];
  /** The same conditions, when each has the form `column = ?`. */
  readonly equalities: readonly Equality[] | undefined;
  readonly merges: Merges | undefined;
  /** A subquery may aggregate the outer rows. The batch then gives exactly one row, which belongs to no key. */
  readonly mayAggregate: boolean;
  /** The fewest columns that the positions in ORDER BY and GROUP BY need. With fewer, they would name an added one. */
  readonly leastWidth: number;
}

/** A batch is one plain select whose rows, or groups, do not depend on each other. */
function obstacleIn({ shape, outputs, sorts, groups, hints }: KnownSelect): string | undefined {
  if (shape.isCompound) return 'it is a UNION or another compound select';
  if (shape.hasLimit) return 'it has a LIMIT';
  if (shape.lock.length > 0) return 'it locks rows';
  if (hints !== '') return 'it has an optimizer hint';
  if (outerOptions(shape).some(({ value }) => value === 'sql_calc_found_rows')) return 'it has SQL_CALC_FOUND_ROWS';
  if (outputs.some(({ hasWindow }) => hasWindow)) return 'it has a window function';
  return [...sorts, ...groups].some(mayBePosition) ? 'it sorts or groups by a parameter or a constant' : undefined;
}

/** The plan, or why there is none. `isKey` says which placeholders, counted from 0, differ between the queries. */
export function planBatch(source: string, dialect: Dialect, isKey: (slot: number) => boolean): BatchPlan | string {
  const select = readKnownSelect(source, dialect);
  if (typeof select === 'string') return select;
  const obstacle = obstacleIn(select);
  if (obstacle !== undefined) return obstacle;

  const { shape, outputs, sorts, groups } = select;
  const placeholders = shape.tokens.filter(({ kind }) => kind === 'placeholder');
  const keys = new Set(placeholders.filter((_, slot) => isKey(slot)));
  if (keys.size === 0) return 'it has no parameter';
  const innerJoins = readJoins(shape.from)?.filter(({ isLeft }) => !isLeft) ?? [];
  const conditions = [...innerJoins.map(({ on }) => on), shape.where]
    .flatMap(conjuncts)
    .filter((condition) => condition.some((token) => keys.has(token)));
  if (shape.from.length === 0 || conditions.flat().filter((token) => keys.has(token)).length < keys.size) {
    return 'a parameter stands outside its own WHERE and the conditions of its inner joins';
  }
  // The server cannot turn alternatives between subqueries into joins, so it would read the whole table.
  if (conditions.some(hasSubquery)) return 'a parameter is in a condition with a subquery';
  if (dialect.allowsAliasesInWhere && mentionsAlias(select, conditions.flat())) {
    return 'a parameter is in a condition that names an alias';
  }

  const found = conditions.map(equalityIn);
  const equalities = found.every((equality) => equality !== undefined) ? found : undefined;
  const merges = mergesOf(select);
  const unmergeable =
    merges &&
    obstacleToMerging(
      select,
      equalities?.map(({ column }) => column),
    );
  if (unmergeable !== undefined) return unmergeable;
  return {
    shape,
    valueCount: placeholders.length,
    conditions,
    equalities: equalities?.map(({ column, value }) => ({
      column: shape.text(column),
      slot: shape.text(value).slots[0] ?? 0,
    })),
    merges,
    mayAggregate: outputs.some(({ mayAggregateOutside }) => mayAggregateOutside),
    leastWidth: Math.max(0, ...[...sorts, ...groups].map((term) => (positionIn(term) ?? 0) + 1)),
  };
}

/** Why a nested select with this SQL runs once for each key, as a phrase such as "it has a LIMIT". */
export function whyNotBatchable(sql: string, dialect: Dialect): string | undefined {
  const plan = planBatch(sql, dialect, () => true);
  return typeof plan === 'string' ? plan : undefined;
}
