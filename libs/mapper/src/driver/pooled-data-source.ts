import { defaultLogger, type Logger } from '../base/logger.js';
import type { TybatisError } from '../base/tybatis-error.js';
import type { Dialect } from '../sql/dialect.js';
import { catalogueReader, type TextRow } from './assemble-schema.js';
import { Cancellation } from './cancellation.js';
import type {
  Connection,
  DataSource,
  Limits,
  PoolStats,
  PoolWatcher,
  Route,
  SqlOutcome,
  SqlRequest,
} from './driver.js';
import { LeasedConnection } from './leased-connection.js';
import type { Callback, Link } from './link.js';
import { defaultPoolSettings, Pool, type PoolSettings } from './pool.js';
import type { Refusal } from './refusal.js';
import { defaultReplicaRetryMs, Replicas } from './replicas.js';
import type { DatabaseSchema } from './schema.js';
import { utc, type TimeZone } from './time-zone.js';

/** One server, and the settings of its pool. */
export interface Endpoint {
  /** Opens a connection that commits each statement by itself. Fails with CONNECTION_FAILED. */
  connect(logger: Logger): Promise<Link>;
  /** Default: `defaultPoolSettings`. */
  readonly pool?: PoolSettings;
}

/** All that is particular to one database. `createDataSource` adds the rest. */
export interface Driver {
  readonly dialect: Dialect;
  /** The zone of the database's times, in which a Date has its day and its time of day. Default: UTC. */
  readonly zone?: TimeZone;
  readonly primary: Endpoint;
  /** The primary as migrations reach it, where their sessions must start as those of its own client do. */
  readonly forMigrations?: Endpoint;
  /** Copies of the primary, which take the plain reads in turn. */
  readonly replicas?: readonly Endpoint[];
  /** How long a dead replica is left alone. Default 2000. */
  readonly replicaRetryMs?: number;
  /**
   * Cached rows are shared only between datasources with the same text here. So it holds all that can change a row,
   * such as the address, the account and the time zone, but no secret.
   */
  readonly entryScope: string;
  /**
   * A write invalidates the cached rows of all datasources with the same text here. So it is the same however the
   * database is reached. If another database has it too, that only costs cache misses.
   */
  readonly invalidationScope: string;
  /** Reads the catalogue. `read` runs a query on the primary. */
  readSchema(read: (sql: string) => Promise<TextRow[]>): Promise<DatabaseSchema>;
  /** Says what a link's `describe` failed on. Without it, `tybatis check` shows the message but cannot place it. */
  refusalOf?(error: TybatisError): Refusal;
  /** Called when the datasource has closed its connections. */
  onClosed?(): void | Promise<void>;
}

function settle(outcome: Promise<SqlOutcome>, done: Callback<SqlOutcome>): void {
  outcome.then(
    (value) => done(undefined, value),
    (error: unknown) => done(error as Error, undefined),
  );
}

/** Written with callbacks, since a promise for each step would show in the cost of every call. */
function executeOn(pool: Pool, request: SqlRequest): Promise<SqlOutcome> {
  return new Promise((resolve, reject) => {
    const cancellation = Cancellation.of(request);
    pool.borrow(cancellation, (refusal, link) => {
      if (refusal) {
        cancellation?.dispose();
        reject(refusal);
        return;
      }
      const finish: Callback<SqlOutcome> = (error, outcome) => {
        cancellation?.dispose();
        if (error) pool.noteFailure(error);
        pool.giveBack(link);
        if (error) reject(error);
        else resolve(outcome);
      };
      const done: Callback<SqlOutcome> = (...result) => {
        // A procedure may begin a transaction and leave it open. The pool would roll back what the call reports as done.
        if (result[0] || !link.inTransaction) finish(...result);
        else
          settle(
            link.commit(cancellation).then(() => result[1]),
            finish,
          );
      };
      if (link.run) link.run(request, cancellation, done);
      else settle(link.execute(request, cancellation), done);
    });
  });
}

class PooledDataSource implements DataSource {
  readonly dialect: DataSource['dialect'];
  readonly sqlDialect: Dialect;
  readonly zone: TimeZone;
  readonly entryScope: string;
  readonly invalidationScope: string;
  readonly #driver: Driver;
  readonly #primary: Pool;
  readonly #replicas: Replicas | undefined;
  readonly #pools: readonly Pool[];
  /** One for each connection of `acquireNew`. */
  readonly #singleUsePools = new Set<Pool>();
  #watchers: readonly PoolWatcher[] = [];
  #logger = defaultLogger;

  constructor(driver: Driver) {
    // The released type lists the first two drivers, and programs may lean on that.
    this.dialect = driver.dialect.name as DataSource['dialect'];
    this.sqlDialect = driver.dialect;
    this.zone = driver.zone ?? utc;
    this.entryScope = driver.entryScope;
    this.invalidationScope = driver.invalidationScope;
    this.#driver = driver;
    this.#primary = this.#poolFor('primary', driver.primary);
    const replicas = (driver.replicas ?? []).map((replica, at) => this.#poolFor(`replica-${at + 1}`, replica));
    const retryMs = driver.replicaRetryMs ?? defaultReplicaRetryMs;
    this.#replicas = replicas.length > 0 ? new Replicas(replicas, retryMs, () => this.#logger) : undefined;
    this.#pools = [this.#primary, ...replicas];
    for (const pool of this.#pools) {
      pool.onBorrow = (): void => {
        for (const watcher of this.#watchers) watcher(this.#pools);
      };
    }
  }

  useLogger(logger: Logger): void {
    this.#logger = logger;
  }

  execute(request: SqlRequest, route: Route): Promise<SqlOutcome> {
    if (route === 'primary' || !this.#replicas) return executeOn(this.#primary, request);
    return this.#replicas.use(this.#primary, (pool) => executeOn(pool, request));
  }

  acquire(route: Route, limits?: Limits): Promise<Connection> {
    if (route === 'primary' || !this.#replicas) return LeasedConnection.from(this.#primary, limits);
    return this.#replicas.use(this.#primary, (pool) => LeasedConnection.from(pool, limits));
  }

  async acquireNew(limits?: Limits): Promise<Connection> {
    if (this.#primary.isClosing) return this.acquire('primary', limits);
    const pool = this.#poolFor('primary', this.#driver.forMigrations ?? this.#driver.primary);
    this.#singleUsePools.add(pool);
    const end = (): void => void pool.close().then(() => this.#singleUsePools.delete(pool));
    try {
      return await LeasedConnection.from(pool, limits, end);
    } catch (error) {
      end();
      throw error;
    }
  }

  readSchema(connection?: Connection, limits?: Limits): Promise<DatabaseSchema> {
    return this.#driver.readSchema(catalogueReader(this, connection, limits));
  }

  refusalOf(error: TybatisError): Refusal {
    return this.#driver.refusalOf?.(error) ?? { kind: 'invalid-sql' };
  }

  poolStats(): PoolStats[] {
    return this.#pools.map((pool) => pool.stats());
  }

  watchPools(watcher: PoolWatcher): () => void {
    this.#watchers = [...this.#watchers, watcher];
    return () => {
      this.#watchers = this.#watchers.filter((other) => other !== watcher);
    };
  }

  close(): Promise<void> {
    return this.closeWithin();
  }

  async closeWithin(timeoutMs?: number): Promise<void> {
    await Promise.all([...this.#pools, ...this.#singleUsePools].map((pool) => pool.close(timeoutMs)));
    await this.#driver.onClosed?.();
  }

  reopened(): DataSource {
    return this.#primary.isClosing ? new PooledDataSource(this.#driver) : this;
  }

  #poolFor(name: string, endpoint: Endpoint): Pool {
    return new Pool(name, endpoint.pool ?? defaultPoolSettings, async () => endpoint.connect(this.#logger));
  }
}

/**
 * Makes the `dataSource` of a session factory from a driver. It adds the pools, the use of replicas and closing, and
 * connects on first use.
 *
 * @example
 * const dataSource = createDataSource({ dialect, primary: { connect }, entryScope, invalidationScope, readSchema });
 */
export function createDataSource(driver: Driver): DataSource {
  return new PooledDataSource(driver);
}
