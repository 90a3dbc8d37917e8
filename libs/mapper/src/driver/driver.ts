import type { Logger } from '../base/logger.js';
import type { TybatisError } from '../base/tybatis-error.js';
import type { Dialect as SqlDialect } from '../sql/dialect.js';
import type { ArrayValue } from './array-value.js';
import type { ColumnKind } from './column-kind.js';
import type { DecimalValue } from './decimal-value.js';
import type { Refusal } from './refusal.js';
import type { DatabaseSchema } from './schema.js';
import type { TimeZone } from './time-zone.js';

/** One value of SQL, as type handlers, plugins and `render` see it. */
export type PlainValue = string | number | bigint | boolean | Date | Uint8Array | null;

/** A value that a driver can bind. JavaScript's lists and other objects never reach a driver. */
export type SqlValue = PlainValue | DecimalValue | ArrayValue;

/** One column of a result. */
export interface Column {
  readonly label: string;
  /** The column's own name, when it has one and the driver knows it. */
  readonly name: string | undefined;
  readonly table: string | undefined;
  readonly kind: ColumnKind;
  /** From `describe` alone: the kinds that it has instead, with some values of the placeholders. */
  readonly otherKinds?: readonly ColumnKind[];
  readonly isNullable: boolean;
  /** From `describe` alone: `isNullable` is true only because the server does not tell, so the SQL may show otherwise. */
  readonly isNullabilityUnknown?: boolean;
  /**
   * Turns a non-null raw cell into the value that docs/values.md gives its kind; undefined when the cell already is it.
   * Raw cells are primitives or Buffers, and a raw `json`, `array` or `datetime` cell is its text.
   */
  readonly decode: ((cell: unknown) => unknown) | undefined;
  /** What the items of an `array` are. */
  readonly itemKind?: ColumnKind;
  /** A `binary` column that holds the bits of a number, highest first. */
  readonly isBitField?: boolean;
  /** The zone of a day, a time or text in it that is read as a Date. Default: UTC. */
  readonly zone?: TimeZone;
}

/** Rows of raw cells, in the order of the columns. */
export interface ResultSet {
  /** Drivers return the same array for the same layout, so that row mappers can be looked up by identity. */
  readonly columns: readonly Column[];
  readonly rows: readonly (readonly unknown[])[];
}

export interface OutputParameter {
  /** Which placeholder, counted from 0. */
  readonly index: number;
  readonly mode: 'OUT' | 'INOUT';
  /** It is a cursor, and its cell among the `outputs` is to be the cursor's whole `ResultSet`. */
  readonly isCursor?: boolean;
}

/** Either one ends a wait, and stops a statement on the server. */
export interface Limits {
  readonly timeoutMs?: number;
  readonly signal?: AbortSignal;
}

/** SQL with a `?` for each value. */
export interface SqlRequest extends Limits {
  readonly sql: string;
  readonly values: readonly SqlValue[];
  /** The caller has split a script itself, so no semicolon in this text ends a statement. */
  readonly isWhole?: boolean;
  /** With `isWhole`: how the text becomes the bytes that the server gets. Default: utf8. */
  readonly encoding?: 'utf8' | 'latin1';
  /** With `isWhole`: the data that the statement reads from its client, as COPY FROM STDIN does. */
  readonly input?: string | undefined;
  readonly wantsKeys?: boolean;
  /** With `wantsKeys`: the columns that the mapper names as keys, if any. */
  readonly keyColumns?: readonly string[] | undefined;
  /** The mapper made this SQL up, and has another way if it fails. So its failure must not spoil a transaction. */
  readonly isTentative?: boolean | undefined;
  readonly outputs?: readonly OutputParameter[];
}

/** What a call gave and changed. */
export interface SqlOutcome {
  readonly resultSets: readonly ResultSet[];
  /** The rows matched; for several statements, their sum. */
  readonly affectedRows: number;
  /**
   * With `wantsKeys`: one key for each row that the statement lists, in order, as a number while exact and a string
   * beyond. Empty unless every key is certain.
   */
  readonly generatedKeys: readonly (number | string)[];
  /** In place of `generatedKeys`, from a database that returns them: a row for each one written, in order. */
  readonly keyRows?: ResultSet | undefined;
  /** One row, with a column for each of the request's `outputs`. */
  readonly outputs: ResultSet | undefined;
}

/** The rows of a cursor. */
export interface RowStream {
  readonly columns: readonly Column[];
  /** The next few rows, or undefined after the last. The server is read no faster than this is called. */
  read(): Promise<ResultSet['rows'] | undefined>;
  /** Stops the query if it still runs. Resolves once the connection can be used or released. */
  close(): Promise<void>;
}

/** How much a transaction sees of the others' work. */
export type Isolation = 'READ_UNCOMMITTED' | 'READ_COMMITTED' | 'REPEATABLE_READ' | 'SERIALIZABLE';

/** What is left out takes the server's default. */
export interface BeginOptions {
  readonly isolation?: Isolation;
  readonly readOnly?: boolean;
}

/** A borrowed connection. It takes one call at a time, and every failure is a TybatisError. */
export interface Connection {
  /** What the server last said: false after a deadlock, an implicit commit or a lost connection. */
  readonly inTransaction: boolean;
  /** What broke the connection, if the driver knows. */
  readonly failure: Error | undefined;
  execute(request: SqlRequest): Promise<SqlOutcome>;
  stream(request: SqlRequest): Promise<RowStream>;
  /** Has the server prepare the statement without running it, and gives the columns it would return. */
  describe(sql: string): Promise<readonly Column[]>;
  begin(options: BeginOptions, limits?: Limits): Promise<void>;
  /** Fails with OUTCOME_UNKNOWN when COMMIT was sent and no reply came, or none within the limits. */
  commit(limits?: Limits): Promise<void>;
  rollback(): Promise<void>;
  /** Ends any open transaction before the connection is lent again. Later calls on this handle fail. */
  release(): void;
}

/** `replica` means a live replica if there is one, and else the primary. */
export type Route = 'primary' | 'replica';

/** Hears of each call that takes a connection or begins to wait for one. The pools are live, and not copies. */
export type PoolWatcher = (pools: readonly Pick<PoolStats, 'name' | 'inUse' | 'waiting'>[]) => void;

/** The use of one server's connections at this moment. */
export interface PoolStats {
  /** `primary`, `replica-1`, ... */
  readonly name: string;
  readonly limit: number;
  readonly inUse: number;
  readonly idle: number;
  readonly waiting: number;
}

/**
 * Its keys are the values of `dataSource.dialect`. Another driver adds its own, which only the programs that import that
 * driver then see. So a `switch` that covers all of a program's databases stays complete.
 *
 * @example
 * declare module 'tybatis/extend' { interface DialectNames { duckdb: true } }
 */
export interface DialectNames {
  mysql: true;
  sqlite: true;
}

/** A database and its pools. It connects on first use. */
export interface DataSource {
  /** The name of the database's SQL. */
  readonly dialect: keyof DialectNames;
  /** @internal */
  readonly sqlDialect: SqlDialect;
  /** @internal As the driver's. */
  readonly zone: TimeZone;
  /** @internal As the driver's. */
  readonly entryScope: string;
  /** @internal As the driver's. */
  readonly invalidationScope: string;
  /** @internal Where to tell of what no caller sees, such as a dead replica. */
  useLogger(logger: Logger): void;
  /** @internal Runs one statement that commits by itself: as `acquire`, `execute` and `release`, but cheaper. */
  execute(request: SqlRequest, route: Route): Promise<SqlOutcome>;
  /** @internal */
  acquire(route: Route, limits?: Limits): Promise<Connection>;
  /** @internal A new session on the primary, beside the pool and its limit. Releasing it ends the session. */
  acquireNew(limits?: Limits): Promise<Connection>;
  /** @internal Reads the catalogue, on the caller's connection if it holds one, so that a full pool cannot block it. */
  readSchema(connection?: Connection, limits?: Limits): Promise<DatabaseSchema>;
  /** @internal Reads a failure of `describe`. */
  refusalOf(error: TybatisError): Refusal;
  /** @internal */
  poolStats(): PoolStats[];
  /** @internal Gives a function that stops the watching. */
  watchPools(watcher: PoolWatcher): () => void;
  /** Waits, up to a deadline, for borrowed connections to come back. */
  close(): Promise<void>;
  /** @internal As `close`, with a deadline that may be nearer. */
  closeWithin(timeoutMs: number): Promise<void>;
  /** @internal Itself while it is open, and after that a new datasource for the same database. */
  reopened?(): DataSource;
}
