import type { Column } from '../../driver/driver.js';
import { sql, type Fragment } from '../../sql/select-fragment.js';
import type { Dialect } from '../../sql/dialect.js';

export function isInteger({ kind }: Column): boolean {
  return kind === 'integer' || kind === 'bigint';
}

/** An expression that the server finds equal only where mapping would: `a` and `A` are two parents in any collation. */
export function exactValue(expression: Fragment, column: Column, dialect: Dialect): Fragment {
  if (isInteger(column)) return expression;
  const [before, after] = dialect.exactValue;
  return sql`${before}${expression}${after}`;
}

/** An aggregate that is true when the rows of a group differ in the expression. */
export function variesInGroup(expression: Fragment, column: Column, dialect: Dialect): Fragment {
  const exact = exactValue(expression, column, dialect);
  return sql`min(${exact}) <> max(${exact}) or count(${expression}) not in (0, count(*))`;
}
