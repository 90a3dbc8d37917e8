import { readSql, type Dialect, type Filter, type Statement } from '@tybatis/mapper/tooling';
import type { Plugin } from 'tybatis';
import type { Slot } from '../branches/outline.js';
import type { Variant } from '../branches/variants.js';

/** What the row filters make of a variant. */
export interface Filtering {
  /** Why one of them would refuse it. */
  readonly refusal: string | undefined;
  /** As it would be sent. */
  readonly sql: string;
  /** The `#{}` that a filter fills in when a call gives them no value. */
  readonly filled: ReadonlySet<Slot>;
}

/** There is no caller here, so a hook that needs one throws. It then counts as changing nothing. */
function tolerantly<Result>(hook: () => Result): Result | undefined {
  try {
    return hook();
  } catch {
    return undefined;
  }
}

function placeholderOffsets(sql: string, dialect: Dialect): number[] {
  return readSql(sql, dialect).tokens.flatMap(({ kind, start }) => (kind === 'placeholder' ? [start] : []));
}

/** What the `parameters` hooks make of a call that passes an empty object. */
export function suppliedParameters(statement: Statement, plugins: readonly Plugin[]): unknown {
  return plugins.reduce<unknown>(
    (params, plugin) => tolerantly(() => plugin.parameters?.(params, statement)) ?? params,
    {},
  );
}

/** The variant after the `statement` hooks. Each value is a mark, by which its `#{}` is found again. */
export function afterHooks(
  variant: Variant,
  statement: Statement,
  params: unknown,
  plugins: readonly Plugin[],
  dialect: Dialect,
): Variant {
  if (!plugins.some((plugin) => plugin.statement !== undefined)) return variant;
  const marks = new Map(placeholderOffsets(variant.sql, dialect).map((at) => [`value ${at}`, variant.slots.get(at)]));
  const { sql, values } = plugins.reduce<Parameters<NonNullable<Plugin['statement']>>[0]>(
    (rendered, plugin) => tolerantly(() => plugin.statement?.(rendered, statement, params)) ?? rendered,
    { sql: variant.sql, values: [...marks.keys()] },
  );
  if (sql === variant.sql) return variant;
  const slots = new Map<number, Slot>();
  for (const [index, offset] of placeholderOffsets(sql, dialect).entries()) {
    const value = values[index];
    const slot = typeof value === 'string' ? marks.get(value) : undefined;
    if (slot) slots.set(offset, slot);
  }
  return { ...variant, sql, slots };
}

export function filtering(variant: Variant, filters: readonly Filter[], dialect: Dialect): Filtering {
  const filled = new Set<Slot>();
  let { sql } = variant;
  for (const filter of filters) {
    const next = filter.preview(sql, dialect);
    if (typeof next === 'string') return { refusal: next, sql: variant.sql, filled: new Set() };
    sql = next.sql;
    // An earlier filter has added values of its own, so they are counted in the text as it was written.
    const alone = filter.preview(variant.sql, dialect);
    const offsets = placeholderOffsets(variant.sql, dialect);
    for (const index of typeof alone === 'string' ? [] : alone.filled) {
      const slot = variant.slots.get(offsets[index] ?? -1);
      if (slot) filled.add(slot);
    }
  }
  return { refusal: undefined, sql, filled };
}
