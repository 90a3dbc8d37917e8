import type { TypeReference, ValueTyping } from './mapper-definition.js';
import type { Statement } from './statement.js';

/** Values by property. */
export type TableRow = Record<string, unknown>;

export interface ColumnDefinition extends ValueTyping {
  readonly property: string;
  /** Without quotes. */
  readonly name: string;
  readonly isReadOnly: boolean;
}

/** What `tableMethods` was told, checked. */
export interface TableDefinition<Column = ColumnDefinition> {
  /** Any schema, and then the table, without quotes. */
  readonly path: readonly string[];
  readonly columns: readonly Column[];
  readonly key: readonly Column[];
  readonly version: Column | undefined;
  readonly softDelete: { readonly column: Column; readonly live: unknown; readonly deleted: () => unknown } | undefined;
  readonly resultType: TypeReference | undefined;
  readonly onInsert: ((row: TableRow) => unknown) | undefined;
  readonly onUpdate: ((row: TableRow) => unknown) | undefined;
}

export interface TableColumn extends ColumnDefinition {
  /** Its name in the database's quotes. */
  readonly sql: string;
  /** The `#{}` that binds the value at a path as this column's. */
  readonly bind: (path: string) => string;
}

/** A table as one database sees it. */
export interface Table extends TableDefinition<TableColumn> {
  readonly sql: string;
}

/** What the SQL of a table method does. Several methods share one, such as `selectList` and `selectCursor`. */
export type TableAction =
  | 'selectById'
  | 'selectByIds'
  | 'select'
  | 'selectPage'
  | 'selectCount'
  | 'findStored'
  | 'insert'
  | 'insertMany'
  | 'upsert'
  | 'updateById'
  | 'updateMany'
  | 'update'
  | 'deleteById'
  | 'deleteByIds'
  | 'delete';

export interface TableMethodDefinition {
  readonly table: TableDefinition;
  readonly action: TableAction;
}

export interface TableMethod {
  readonly table: Table;
  readonly action: TableAction;
  /** The other statements of an upsert, whose own SQL inserts. */
  readonly upsertSteps?: { readonly findStored: Statement; readonly update: Statement };
}

/** The columns that an INSERT may name. */
export function insertedColumns({ columns }: Table): TableColumn[] {
  return columns.filter(({ isReadOnly }) => !isReadOnly);
}

/** The columns that a patch may set. Only `update`, which finds its rows by an Example, can change a key. */
export function patchedColumns(table: Table, action: TableAction): TableColumn[] {
  const setsKey = action === 'update';
  return insertedColumns(table).filter(
    (column) => column !== table.version && (setsKey || !table.key.includes(column)),
  );
}
