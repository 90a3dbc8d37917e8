import { splitList, type Tokens } from '../../sql/select-expressions.js';
import { clause, joinSql, placeholder, sql, type Fragment } from '../../sql/select-fragment.js';
import { clauseText } from '../../sql/select-shape.js';
import type { BatchPlan } from './batch-plan.js';

/**
 * How rows find their keys.
 * - `value`: by the key columns, which the query also selects. That is exact only for integers.
 * - `test`: by a bit for each key, which the server sets by the statement's own conditions.
 * - `list`: as `test`, but found with IN, which compares as `=` does only within one type. The key columns follow the
 *   bits, to show their types.
 */
export type Attribution = 'value' | 'list' | 'test';

/** Which of the queries that a plan allows is wanted. */
export interface BatchForm {
  readonly attribution: Attribution;
  readonly keyCount: number;
  /** The server has what the dialect's `readingOrder` needs. */
  readonly hasReadingOrder: boolean;
}

/** The most that JavaScript's bit operators can take. */
export const bitsPerColumn = 31;

function range(length: number): number[] {
  return Array.from({ length }, (_, index) => index);
}

function forKey({ sql: text, slots }: Fragment, key: number, { valueCount }: BatchPlan): Fragment {
  return { sql: text, slots: slots.map((slot) => slot + key * valueCount) };
}

function testOf({ shape, conditions }: BatchPlan): Fragment {
  return joinSql(
    conditions.map((condition) => sql`(${shape.text(condition)})`),
    ' and ',
  );
}

/** The server searches a list by halves, but tries alternatives one by one. */
function inList(plan: BatchPlan, keys: readonly number[], { attribution }: BatchForm): Fragment | undefined {
  const { equalities, shape } = plan;
  if (!equalities || attribution === 'test') return undefined;
  if (equalities.length > 1 && !shape.dialect.indexesRowLists) return undefined;
  const row = (parts: readonly Fragment[]): Fragment => (parts.length > 1 ? sql`(${joinSql(parts)})` : joinSql(parts));
  const values = row(equalities.map(({ slot }) => placeholder(slot)));
  return sql`${row(equalities.map(({ column }) => column))} in (${joinSql(keys.map((key) => forKey(values, key, plan)))})`;
}

function filterOf(plan: BatchPlan, form: BatchForm): Fragment {
  const [keys, test] = [range(form.keyCount), testOf(plan)];
  return (
    inList(plan, keys, form) ??
    sql`(${joinSql(
      keys.map((key) => forKey(test, key, plan)),
      ' or ',
    )})`
  );
}

function bitColumns(plan: BatchPlan, form: BatchForm): Fragment[] {
  const [all, test] = [range(form.keyCount), testOf(plan)];
  return range(Math.ceil(all.length / bitsPerColumn)).map((column) => {
    const keys = all.slice(column * bitsPerColumn, (column + 1) * bitsPerColumn);
    const bits = keys.map((key, bit) => sql`case when ${forKey(test, key, plan)} then ${2 ** bit} else 0 end`);
    const hasAny = all.length > bitsPerColumn ? inList(plan, keys, form) : undefined;
    return hasAny ? sql`case when ${hasAny} then ${joinSql(bits, ' + ')} else 0 end` : joinSql(bits, ' + ');
  });
}

function orderOf({ shape, merges }: BatchPlan, { hasReadingOrder }: BatchForm): (Fragment | string)[] {
  if (shape.orderBy.length === 0) return [];
  return [shape.text(shape.orderBy), ...(merges || !hasReadingOrder ? [] : shape.dialect.readingOrder)];
}

/**
 * The query for several keys. Its slots count through the values of all the renderings, one after another. The columns
 * that attribute its rows come last, so that ordinals keep their meaning.
 */
export function batchSql(plan: BatchPlan, form: BatchForm): Fragment {
  const { shape, conditions, equalities = [], merges } = plan;
  const filter = filterOf(plan, form);
  const added = [
    ...(form.attribution === 'value' ? [] : bitColumns(plan, form)),
    ...(form.attribution === 'test' ? [] : equalities.map(({ column }) => column)),
  ];

  const without = (tokens: Tokens): Fragment =>
    shape.text(
      tokens,
      conditions
        .filter(([first]) => first && tokens.includes(first))
        .map((condition) => ({ tokens: condition, by: sql` 1 = 1 ` })),
    );
  // Up to FROM itself: SQLite takes a comment after the last expression for a part of its label.
  const head = shape.tokens.slice(
    0,
    shape.tokens.findIndex((token) => token === shape.from[0]),
  );
  const columns = joinSql(added.map((column, index) => sql`${column} as tybatis_key_${index}`));
  const isGrouped = merges === 'total' || shape.groupBy.length > 0;
  return joinSql(
    [
      shape.text(head, [{ tokens: head.slice(-1), by: sql`, ${columns} from ` }]),
      without(shape.from),
      clause('where', shape.where.length > 0 ? [filter, sql`(${without(shape.where)})`] : [filter], ' and '),
      clause('group by', isGrouped ? [...added, ...splitList(shape.groupBy).map((term) => shape.text(term))] : []),
      clauseText(shape, 'having', shape.having),
      clause('order by', orderOf(plan, form)),
    ],
    '',
  );
}
