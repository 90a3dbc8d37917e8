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
  /**
   * An object with a function for each of the mapper's methods. Those without type arguments are typed by `Statements`.
   *
   * @example
   * const note = await db.getMapper(noteMapper).byId({ id: 1 });
   */
  getMapper<Mapper extends CodeMapper>(mapper: Mapper): MapperOf<Mapper, Statements>;
}

/** Goes first in an intersection, so that its `getMapper` is chosen before the untyped one. */
type CallsFor<Statements> = RunnerFor<Statements> & (unknown extends Statements ? unknown : MapperProvider<Statements>);

export interface SessionControls extends MapperProvider, AsyncDisposable {
  /** Sends any queued writes and commits. The session stays open, and its next call starts a new transaction. */
  commit(): Promise<void>;
  /** Undoes the writes since the last commit, and drops any queued ones. The session stays open. */
  rollback(): Promise<void>;
  /** Rolls back what is not committed. */
  close(): Promise<void>;
  /** Sends the writes that a `BATCH` session has queued, without committing. Gives their row counts. */
  flushStatements(): Promise<BatchResult[]>;
  /** Empties the session cache. */
  clearCache(): void;
}

/** Calls that share a transaction, which you commit yourself, as with MyBatis's `SqlSession`. Close it when done. */
export type Session<Statements = unknown> = CallsFor<Statements> & SessionControls;

/** A factory's `cache`. */
export interface CacheControls {
  /**
   * For writes made outside tybatis. With no target, drops everything cached for this datasource.
   *
   * @example
   * await db.cache.invalidate({ tables: ['book'] });
   */
  invalidate(target?: InvalidationTarget): Promise<void>;
  /** Whether the cache's store answers now. */
  isAvailable(): Promise<boolean>;
}

/** What every session factory has, whatever its statement types. */
export interface AnySessionFactory extends MapperProvider, AsyncDisposable {
  readonly name: string;
  readonly transactions: TransactionManager;
  readonly cache: CacheControls;
  /**
   * The SQL and values that a call would send. It needs no database.
   *
   * @example
   * const { sql, values } = db.render('notes.byId', { id: 7 });
   */
  render(id: string, params?: unknown): RenderedSql;
  /** Resolves when the primary answers. */
  ping(): Promise<void>;
  /** How each pool's connections are used right now. The primary and each replica have a pool of their own. */
  poolStats(): PoolStats[];
  /** @internal As the datasource's. */
  watchPools(watcher: PoolWatcher): () => void;
  /** @internal */
  readonly sqlDialect: Dialect;
  /**
   * Tells the observer of each statement and cache lookup from now on. Returns a function that stops that.
   *
   * @example
   * const stop = db.observe({ onStatement: ({ statement, durationMs }) => console.log(statement, durationMs) });
   */
  observe(observer: Observer): () => void;
  /**
   * Refuses new calls, gives running calls and transactions `timeout` seconds (default 10) to finish, and closes the
   * datasource and the cache.
   */
  close(options?: { readonly timeout?: number }): Promise<void>;
}

/** Runs the statements of one datasource. `Statements` is the interface that `tybatis types` writes. */
export type SessionFactory<Statements = unknown> = CallsFor<Statements> &
  AnySessionFactory & {
    /**
     * Opens a session, whose transaction you commit yourself. It never joins one of `transactions.run`.
     *
     * @example
     * await using session = db.openSession();
     * await session.insert('notes.add', { body: 'milk' });
     * await session.commit();
     */
    openSession(options?: SessionOptions): Session<Statements>;
  };
