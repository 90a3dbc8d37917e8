import { splitList, type Tokens } from '../../sql/select-expressions.js';
import { clause, joinSql, placeholder, sql, type Fragment } from '../../sql/select-fragment.js';
import { clauseText } from '../../sql/select-shape.js';
import type { BatchPlan } from './batch-plan.js';

/**
 * How rows find their keys. By `value`, the query also selects the key columns, which is exact only for integers.
 * By `test`, it selects a bit for each key, which the server sets by the statement's own conditions.
 */
export type Attribution = 'value' | 'test';

export interface BatchLayout {
  readonly attribution: Attribution;
  readonly keyCount: number;
  /** Each part of the key has one type in all renderings, so that IN compares each as `=` would. */
  readonly isUniform: boolean;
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
function inList(plan: BatchPlan, keys: readonly number[], { isUniform }: BatchLayout): Fragment | undefined {
  const { equalities, shape } = plan;
  if (!equalities || !isUniform || (equalities.length > 1 && !shape.dialect.indexesRowLists)) return undefined;
  const row = (parts: readonly Fragment[]): Fragment => (parts.length > 1 ? sql`(${joinSql(parts)})` : joinSql(parts));
  const values = row(equalities.map(({ slot }) => placeholder(slot)));
  return sql`${row(equalities.map(({ column }) => column))} in (${joinSql(keys.map((key) => forKey(values, key, plan)))})`;
}

function filterOf(plan: BatchPlan, layout: BatchLayout): Fragment {
  const [keys, test] = [range(layout.keyCount), testOf(plan)];
  return (
    inList(plan, keys, layout) ??
    sql`(${joinSql(
      keys.map((key) => forKey(test, key, plan)),
      ' or ',
    )})`
  );
}

function bitColumns(plan: BatchPlan, layout: BatchLayout): Fragment[] {
  const [all, test] = [range(layout.keyCount), testOf(plan)];
  return range(Math.ceil(all.length / bitsPerColumn)).map((column) => {
    const keys = all.slice(column * bitsPerColumn, (column + 1) * bitsPerColumn);
    const bits = keys.map((key, bit) => sql`case when ${forKey(test, key, plan)} then ${2 ** bit} else 0 end`);
    const hasAny = all.length > bitsPerColumn ? inList(plan, keys, layout) : undefined;
    return hasAny ? sql`case when ${hasAny} then ${joinSql(bits, ' + ')} else 0 end` : joinSql(bits, ' + ');
  });
}

function orderOf({ shape, merges }: BatchPlan): (Fragment | string)[] {
  if (shape.orderBy.length === 0) return [];
  return [shape.text(shape.orderBy), ...(merges ? [] : shape.dialect.readingOrder)];
}

/**
 * The query for several keys. Its slots count through the values of all the renderings, one after another. The columns
 * that attribute its rows come last, so that ordinals keep their meaning.
 */
export function batchSql(plan: BatchPlan, layout: BatchLayout): Fragment {
  const { shape, conditions, equalities = [], merges } = plan;
  const filter = filterOf(plan, layout);
  const added = layout.attribution === 'value' ? equalities.map(({ column }) => column) : bitColumns(plan, layout);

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
