import { ArrayValue } from '../driver/array-value.js';
import { DecimalValue } from '../driver/decimal-value.js';
import type { ParameterDefinition } from './mapper-definition.js';
import type { OutputParameter, PlainValue, SqlValue } from '../driver/driver.js';

/** SQL with a `?` for each value. */
export interface RenderedSql {
  readonly sql: string;
  readonly values: readonly PlainValue[];
}

export interface BoundOutput extends OutputParameter {
  readonly parameter: ParameterDefinition;
}

export interface BoundSql {
  readonly sql: string;
  readonly values: readonly SqlValue[];
  readonly outputs: readonly BoundOutput[] | undefined;
  /** As in `SqlRequest`. */
  readonly isTentative?: boolean;
  /** As in `StatementEvent`. */
  readonly step?: 'count' | 'keys';
}

function isShownAsText(value: SqlValue): value is DecimalValue | ArrayValue {
  return value instanceof DecimalValue || value instanceof ArrayValue;
}

/** As the application sees it: a decimal is the string that it gave, and an array is JSON. */
export function renderedSql({ sql, values }: BoundSql): RenderedSql {
  return { sql, values: values.map((value) => (isShownAsText(value) ? value.text : value)) };
}

/** Takes over a plugin's change. A decimal or an array that it kept, wherever among the values, is still one. */
export function withRendered(bound: BoundSql, { sql, values }: RenderedSql): BoundSql {
  if (!bound.values.some(isShownAsText)) return { ...bound, sql, values };
  // The same digits may be bound both as a decimal and as text, and then keep their order.
  const earlier = new Map<unknown, SqlValue[]>();
  for (const value of [...bound.values].reverse()) {
    const digits = isShownAsText(value) ? value.text : value;
    if (typeof digits === 'string' && !earlier.get(digits)?.push(value)) earlier.set(digits, [value]);
  }
  return { ...bound, sql, values: values.map((value) => earlier.get(value)?.pop() ?? value) };
}

/** Throws a TybatisError that names the statement. */
export type Renderer = (params: unknown) => BoundSql;
