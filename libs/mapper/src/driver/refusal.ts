/** Why a database would not prepare some SQL, as `tybatis check` needs to know it. */
export interface Refusal {
  /** With `cannot-prepare` the SQL may be sound. `invalid-sql` is any other objection to it. */
  readonly kind: 'unknown-table' | 'unknown-column' | 'syntax' | 'invalid-sql' | 'cannot-prepare' | 'no-database';
  /** The table, column or function at fault, with any qualifiers: `u.name`. */
  readonly name?: string | undefined;
  /** The text at which the syntax breaks. Empty for the end of the SQL. */
  readonly near?: string | undefined;
}
