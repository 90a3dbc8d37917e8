import type { ColumnKind } from './column-kind.js';

/** A column as the catalogue lists it. */
export interface SchemaColumn {
  readonly name: string;
  /** As declared, such as `varchar(40)`. */
  readonly type: string;
  readonly kind: ColumnKind;
  /** What the items of an `array` are. */
  readonly itemKind?: ColumnKind;
  /** The values that it, or each of its items, can have, where its `type` only names an enum. */
  readonly enumLabels?: readonly string[];
  readonly isNullable: boolean;
  readonly hasDefault: boolean;
  readonly isAutoIncrement: boolean;
  readonly isComputed: boolean;
  /** The database sets it whenever the row changes, as ON UPDATE CURRENT_TIMESTAMP does. */
  readonly isSetOnUpdate?: boolean;
}

/** Its columns and the referenced ones are in the same order. */
export interface ForeignKey {
  readonly columns: readonly string[];
  readonly referencedTable: string;
  /** Only where that table is in another database or schema. */
  readonly referencedDatabase?: string;
  readonly referencedColumns: readonly string[];
  /** Updating or deleting a referenced row changes this table: CASCADE, SET NULL or SET DEFAULT. */
  readonly cascades: boolean;
}

/** A table or a view. */
export interface SchemaTable {
  readonly name: string;
  readonly columns: readonly SchemaColumn[];
  readonly primaryKey: readonly string[];
  readonly uniqueKeys: readonly (readonly string[])[];
  readonly foreignKeys: readonly ForeignKey[];
  /** The SQL of each trigger's body; empty text where the account may not read it. */
  readonly triggers: readonly string[];
  /** A view's SELECT; empty text where the account may not read it. Undefined for a table. */
  readonly viewSql: string | undefined;
  /** Others see a write at once, and no rollback undoes it, as with MyISAM. */
  readonly ignoresTransactions: boolean;
  /** Its rows may be those of other tables, as with MERGE or a virtual table. */
  readonly isIndirect: boolean;
  /** The database keeps it for itself, as it does the index of a full-text table, a sequence, or a partition. */
  readonly isInternal?: boolean;
}

/** What the cache and the command know of a database. */
export interface DatabaseSchema {
  /** The name that qualifies its tables. */
  readonly name: string;
  readonly tables: readonly SchemaTable[];
  /** Stored functions, which can read or write any table. A body is empty text where the account may not read it. */
  readonly functions: readonly { readonly name: string; readonly body: string }[];
  /**
   * Text that differs between two sessions to which the server may give different rows: the account as the server knows
   * it, its roles, and settings such as the SQL mode. Cached results are shared only where it is the same.
   */
  readonly sessionSettings?: string;
  /**
   * Tables, views and built-in functions that can give two sessions of one account different results, as a table with
   * row-level security can. No select that reaches one is cached.
   */
  readonly sessionBound?: readonly string[];
  /** Why the account may not be shown some tables or triggers, if so. The cache then takes any write to reach all. */
  readonly hidden?: string | undefined;
}
