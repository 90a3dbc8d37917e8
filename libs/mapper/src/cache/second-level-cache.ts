import type { CallOptions } from '../model/statement-runner.js';
import type { Connection, Isolation } from '../driver/driver.js';
import type { Statement } from '../model/statement.js';
import type { BoundSql } from '../model/bound-sql.js';
import type { NoteFill } from './fill-log.js';
import type { Bind } from './nested-bindings.js';

export interface CachedRead<Result> {
  readonly statement: Statement;
  readonly bound: BoundSql;
  /** Tells apart results of one rendering, such as its pages. Empty for the whole list. */
  readonly variant: string;
  /** The call's own, whose signal and timeout also hold while it waits for another's query. */
  readonly options?: CallOptions | undefined;
  readonly bindNested: Bind;
  /** Runs a select of the cache's own where the call's would run. */
  probe(sql: string): Promise<void>;
  /** Queries the primary, and tells `note` of all that it does, nested selects included. */
  load(note: NoteFill): Promise<Result>;
}

export interface CacheReader {
  read<Result>(request: CachedRead<Result>): Promise<Result>;
}

/** The cache's view of one transaction. */
export interface CacheUnit extends CacheReader {
  /** Called before BEGIN, unless the transaction only wraps a single write. Fails only if `borrow` does. */
  beforeSnapshot(borrow: () => Promise<Connection>): Promise<void>;
  /** Wraps every statement that may write, with the transaction's connection idle until `send` is called. */
  write<Result>(
    statement: Statement,
    sql: string,
    connection: Connection,
    send: () => Promise<Result>,
  ): Promise<Result>;
  /** A select with `flushCache` ran: its namespace is emptied at commit. */
  flush(statement: Statement): void;
  /** A savepoint was rolled back, so what was read so far must not be shared. */
  discardReads(): void;
  /** Wraps COMMIT. When it fails without having called `commit`, the caller rolls back. */
  commit(commit: () => Promise<void>): Promise<void>;
  /** The transaction ended some other way. `shareReads`: it was closed in good order and wrote nothing. Never fails. */
  abandon(shareReads: boolean): Promise<void>;
}

/** What to invalidate. Naming nothing invalidates everything cached for the datasource. */
export interface InvalidationTarget {
  readonly namespaces?: readonly string[];
  readonly tables?: readonly string[];
}

/** The namespace cache of one session factory. Its own `read` is for calls outside a transaction. */
export interface SecondLevelCache extends CacheReader {
  /** False when no process can hold an entry that a write here would outdate. Writes then skip the cache wholly. */
  readonly isActive: boolean;
  /**
   * Whether a select must be sent as a write, because a stored function that it uses may be one. Undefined until the
   * schema has been read, which sending it as a write brings about.
   */
  selectMayWrite(sql: string): boolean | undefined;
  /** Whether the SQL is DDL, a procedure call or the like, whose commit cannot be sent apart from it. */
  mayCommit(sql: string): boolean;
  /** Wraps such SQL outside a transaction. */
  writeAlone<Result>(sql: string, send: () => Promise<Result>): Promise<Result>;
  openUnit(isolation: Isolation | undefined): CacheUnit;
  invalidate(target?: InvalidationTarget): Promise<void>;
  /** Whether the store answers now. */
  isAvailable(): Promise<boolean>;
  /** The mappers were reloaded. */
  useStatements(statements: ReadonlyMap<string, Statement>): void;
  close(): Promise<void>;
}
