import type { Dialect } from '../sql/dialect.js';
import type { InvalidationTarget } from '../cache/second-level-cache.js';
import type { CodeMapper } from '../read/code/code-mapper.js';
import type { MapperOf } from '../read/code/signatures.js';
import type { RunnerFor } from '../model/statement-runner.js';
import type { Isolation, PoolStats, PoolWatcher } from '../driver/driver.js';
import type { Observer } from '../execute/events.js';
import type { BatchResult } from '../execute/write-queue.js';
import type { RenderedSql } from '../model/bound-sql.js';
import type { TransactionManager } from '../execute/transactions/transaction-api.js';

/** The options of `openSession`. */
export interface SessionOptions {
  /** Commit each statement by itself. Default false. */
  readonly autoCommit?: boolean;
  readonly isolation?: Isolation;
  /** `BATCH` queues writes until `flushStatements`, a select or `commit`. Default: the setting `defaultExecutorType`. */
  readonly executorType?: 'SIMPLE' | 'REUSE' | 'BATCH';
}

interface MapperProvider<Statements = unknown> {
  /** An object with a function for each of the mapper's methods. Those without type arguments are typed by `Statements`. */
  getMapper<Mapper extends CodeMapper>(mapper: Mapper): MapperOf<Mapper, Statements>;
}

/** Goes first in an intersection, so that its `getMapper` is chosen before the untyped one. */
type CallsFor<Statements> = RunnerFor<Statements> & (unknown extends Statements ? unknown : MapperProvider<Statements>);

export interface SessionControls extends MapperProvider, AsyncDisposable {
  commit(): Promise<void>;
  rollback(): Promise<void>;
  /** Rolls back what is not committed. */
  close(): Promise<void>;
  flushStatements(): Promise<BatchResult[]>;
  /** Empties the session cache. */
  clearCache(): void;
}

/** Calls that share a transaction, which you commit yourself, as with MyBatis's `SqlSession`. Close it when done. */
export type Session<Statements = unknown> = CallsFor<Statements> & SessionControls;

/** A factory's `cache`. */
export interface CacheControls {
  /** For writes made outside tybatis. With no target, drops everything cached for this datasource. */
  invalidate(target?: InvalidationTarget): Promise<void>;
  /** Whether the cache's store answers now. */
  isAvailable(): Promise<boolean>;
}

/** What every session factory has, whatever its statement types. */
export interface AnySessionFactory extends MapperProvider, AsyncDisposable {
  readonly name: string;
  readonly transactions: TransactionManager;
  readonly cache: CacheControls;
  /** The SQL and values that a call would send. */
  render(id: string, params?: unknown): RenderedSql;
  /** Resolves when the primary answers. */
  ping(): Promise<void>;
  poolStats(): PoolStats[];
  /** @internal As the datasource's. */
  watchPools(watcher: PoolWatcher): () => void;
  /** @internal */
  readonly sqlDialect: Dialect;
  /** Returns a function that stops the observing. */
  observe(observer: Observer): () => void;
  /**
   * Refuses new calls, gives running calls and transactions `timeout` seconds (default 10) to finish, and closes the
   * datasource and the cache.
   */
  close(options?: { readonly timeout?: number }): Promise<void>;
}

/** Runs the statements of one datasource. `Statements` is the interface that `tybatis types` writes. */
export type SessionFactory<Statements = unknown> = CallsFor<Statements> &
  AnySessionFactory & { openSession(options?: SessionOptions): Session<Statements> };
