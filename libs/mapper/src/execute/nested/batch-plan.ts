import { bareNames, conjuncts, hasSubquery, isColumn, type Tokens } from '../../sql/select-expressions.js';
import type { Fragment } from '../../sql/select-fragment.js';
import { readJoins } from '../../sql/select-from.js';
import { aggregatesOf, hasState, hasWindow, unknownFunction } from '../../sql/select-functions.js';
import { isDistinct, readSelect, type SelectShape } from '../../sql/select-shape.js';
import type { Dialect } from '../../sql/dialect.js';
import { isName, isSymbol, isWord } from '../../sql/tokenize.js';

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
  /** `groups` for GROUP BY and DISTINCT; `total` for aggregates over all rows, which give a row even for none. */
  readonly merges: 'groups' | 'total' | undefined;
}

/** The others, such as GROUP_CONCAT, show the order in which the rows were read. */
const orderFreeAggregates = ['count', 'sum', 'min', 'max', 'avg', 'total', 'bit_and', 'bit_or', 'bit_xor'];

function locks(tokens: Tokens): boolean {
  return tokens.some((token, at) => isWord(token, 'update', 'share') && isWord(tokens[at - 1], 'for', 'in'));
}

function obstacleIn(shape: SelectShape): string | undefined {
  if (shape.isCompound) return 'it is a UNION or another compound select';
  if (shape.hasLimit) return 'it has a LIMIT';
  if (locks(shape.tokens)) return 'it locks rows';
  if (hasState(shape.tokens)) return 'it uses a variable, a sequence or ROWNUM';
  if (hasWindow(shape)) return 'it has a window function';
  if (shape.groupBy.some((token) => isWord(token, 'rollup'))) return 'it has ROLLUP';
  if (shape.having.length > 0 && shape.groupBy.length === 0) return 'it has HAVING without GROUP BY';
  const unknown = unknownFunction(shape.tokens, shape.dialect);
  if (unknown !== undefined) return `it calls ${unknown}(), which may give another result each time`;
  const ordered = aggregatesOf(shape).find((name) => !orderFreeAggregates.includes(name));
  return ordered && `it calls ${ordered}(), which depends on the order in which rows are read`;
}

function equalityIn(condition: Tokens, shape: SelectShape): Equality | undefined {
  const isReversed = condition[0]?.kind === 'placeholder';
  const [value, operator] = isReversed ? condition : [condition.at(-1), condition.at(-2)];
  const column = isReversed ? condition.slice(2) : condition.slice(0, -2);
  if (value?.kind !== 'placeholder' || !isSymbol(operator, '=') || !isColumn(column)) return undefined;
  return { column: shape.text(column), slot: shape.text([value]).slots[0] ?? 0 };
}

function mergesOf(shape: SelectShape): BatchPlan['merges'] {
  if (shape.groupBy.length > 0) return 'groups';
  if (aggregatesOf(shape).length > 0) return 'total';
  return isDistinct(shape) ? 'groups' : undefined;
}

/** The plan, or why there is none. `isKey` says which placeholders, counted from 0, differ between the queries. */
export function planBatch(source: string, dialect: Dialect, isKey: (slot: number) => boolean): BatchPlan | string {
  const shape = readSelect(source, dialect);
  if (typeof shape === 'string') return shape;
  const obstacle = obstacleIn(shape);
  if (obstacle !== undefined) return obstacle;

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

  const found = conditions.map((condition) => equalityIn(condition, shape));
  const equalities = found.every((equality) => equality !== undefined) ? found : undefined;
  const merges = mergesOf(shape);
  if (merges && !equalities) return 'it groups or aggregates rows, and a parameter is not in a plain `column = ?`';
  // Once a column is in GROUP BY, MySQL prefers it to an alias of the same name.
  const keyNames = new Set(
    conditions
      .flat()
      .filter(isName)
      .map(({ value }) => value.toLowerCase()),
  );
  if (bareNames(shape.having).some(({ value }) => keyNames.has(value.toLowerCase()))) {
    return 'its HAVING names the column that a parameter is compared with';
  }
  return { shape, valueCount: placeholders.length, conditions, equalities, merges };
}

/** Why a nested select with this SQL runs once for each key, as a phrase such as "it has a LIMIT". */
export function whyNotBatchable(sql: string, dialect: Dialect): string | undefined {
  const plan = planBatch(sql, dialect, () => true);
  return typeof plan === 'string' ? plan : undefined;
}
