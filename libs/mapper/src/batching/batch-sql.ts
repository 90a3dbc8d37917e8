import { splitList, type Tokens } from '../sql/select-expressions.js';
import { clause, joinSql, placeholder, readingOrder, sql, type Fragment } from '../sql/select-fragment.js';
import { clauseText } from '../sql/select-shape.js';
import type { BatchPlan, Equality } from './batch-plan.js';

/**
 * How rows find their keys. By `value`, the query also selects the key columns, which is exact only for integers.
 * By `test`, it selects a bit for each key, which the server sets by the statement's own conditions.
 */
export type Attribution = 'value' | 'test';

export interface BatchLayout {
  readonly attribution: Attribution;
  readonly keyCount: number;
  /** The keys are of one type, so that IN compares each as `=` would. */
  readonly isUniform: boolean;
}

/** The most that JavaScript's bit operators can take. */
export const bitsPerColumn = 31;

function range(length: number): number[] {
  return Array.from({ length }, (_, index) => index);
}

function testsOf({ shape, conditions, valueCount }: BatchPlan, keyCount: number): Fragment[] {
  const test = joinSql(
    conditions.map((condition) => sql`(${shape.text(condition)})`),
    ' and ',
  );
  return range(keyCount).map((key) => ({ sql: test.sql, slots: test.slots.map((slot) => slot + key * valueCount) }));
}

function inList({ column, slot }: Equality, keyCount: number, valueCount: number): Fragment {
  return sql`${column} in (${joinSql(range(keyCount).map((key) => placeholder(slot + key * valueCount)))})`;
}

function bitColumns(tests: readonly Fragment[]): Fragment[] {
  return range(Math.ceil(tests.length / bitsPerColumn)).map((column) => {
    const own = tests.slice(column * bitsPerColumn, (column + 1) * bitsPerColumn);
    return joinSql(
      own.map((test, bit) => sql`case when ${test} then ${2 ** bit} else 0 end`),
      ' + ',
    );
  });
}

function orderOf({ shape, merges }: BatchPlan): (Fragment | string)[] {
  if (shape.orderBy.length === 0) return [];
  return [shape.text(shape.orderBy), ...(merges ? [] : readingOrder(shape.dialect))];
}

/**
 * The query for several keys. Its slots count through the values of all the renderings, one after another. The columns
 * that attribute its rows come last, so that ordinals keep their meaning.
 */
export function batchSql(plan: BatchPlan, layout: BatchLayout): Fragment {
  const { shape, conditions, equalities = [], merges } = plan;
  const tests = testsOf(plan, layout.keyCount);
  const [only] = equalities.length === 1 && layout.isUniform ? equalities : [];
  const filter = only ? inList(only, layout.keyCount, plan.valueCount) : sql`(${joinSql(tests, ' or ')})`;
  const added = layout.attribution === 'value' ? equalities.map(({ column }) => column) : bitColumns(tests);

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
      clause('order by', orderOf(plan)),
    ],
    '',
  );
}
