/** What a column holds. `dynamic` is a SQLite expression, whose type can differ from row to row. */
export type ColumnKind =
  | 'integer'
  | 'bigint'
  | 'decimal'
  | 'float'
  | 'boolean'
  | 'text'
  | 'binary'
  | 'json'
  | 'date'
  | 'time'
  | 'datetime'
  | 'array'
  | 'dynamic';
