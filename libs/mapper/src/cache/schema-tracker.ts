import type { Connection, DataSource, Limits } from '../driver/driver.js';
import { messageOf, TybatisError } from '../base/tybatis-error.js';
import type { Logger } from '../base/logger.js';
import type { CacheOptions } from './cache-provider.js';
import { digestOf } from './nested-bindings.js';
import { TableGraph } from './table-graph.js';

const trustedForMs = 60_000;
/** Reading ahead spares a busy process the wait. */
const refreshAfterMs = 30_000;
/** After a failure or an unknown table, which may both be there to stay. */
const retryAfterMs = 5000;

interface Reading {
  readonly graph: Promise<TableGraph>;
  readonly needsPool: boolean;
}

/** Keeps a graph of the database's tables that is recent enough to go by. */
export class SchemaTracker {
  readonly #dataSource: DataSource;
  readonly #dependencies: CacheOptions['dependencies'];
  readonly #logger: Logger;
  readonly #limits: Limits | undefined;
  readonly #blind: TableGraph;
  #graph: TableGraph | undefined;
  #reading: Reading | undefined;
  #readAt = 0;
  #refreshAt = 0;
  #sessionDigest: string | undefined;
  #hasWarnedOfHidden = false;
  #version: string | undefined;

  constructor(dataSource: DataSource, dependencies: CacheOptions['dependencies'], logger: Logger, limits?: Limits) {
    this.#limits = limits;
    this.#dataSource = dataSource;
    this.#dependencies = dependencies;
    this.#logger = logger;
    this.#blind = new TableGraph(undefined, dataSource.sqlDialect);
  }

  /** For a caller that cannot wait. */
  get latest(): TableGraph {
    return this.#graph ?? this.#blind;
  }

  /** Stands for the account and the server's settings that shape rows. Undefined until the schema has been read once. */
  get sessionDigest(): string | undefined {
    return this.#sessionDigest;
  }

  /** The graph, if it is recent enough to go by. */
  recent(): TableGraph | undefined {
    const now = performance.now();
    if (!this.#graph || now - this.#readAt >= trustedForMs) return undefined;
    if (now >= this.#refreshAt && !this.#reading) this.#startReading(undefined);
    return this.#graph;
  }

  /** Never fails. A caller that holds a connection gives it, since the pool may have no other. */
  async current(connection?: Connection): Promise<TableGraph> {
    const recent = this.recent();
    if (recent) return recent;
    const joined = connection && this.#reading?.needsPool ? undefined : this.#reading;
    return await (joined ?? this.#startReading(connection)).graph;
  }

  /** Takes note of the schema's version in the store, and says whether the schema has changed. */
  observe(version: string | false | undefined): boolean {
    if (typeof version !== 'string') return false;
    const hasChanged = this.#version !== undefined && this.#version !== version;
    this.#version = version;
    if (hasChanged) this.forget();
    return hasChanged;
  }

  forget(): void {
    this.#graph = undefined;
    this.#reading = undefined;
  }

  /** Some SQL named a table that the graph lacks, so the schema is read again sooner. */
  doubt(): void {
    this.#refreshAt = this.#readAt + retryAfterMs;
  }

  #startReading(connection: Connection | undefined): Reading {
    const reading: Reading = {
      needsPool: connection === undefined,
      graph: this.#read(connection).then((graph) => {
        if (this.#reading === reading) this.#adopt(graph);
        return graph;
      }),
    };
    return (this.#reading = reading);
  }

  #adopt(graph: TableGraph): void {
    this.#graph = graph;
    this.#reading = undefined;
    this.#readAt = performance.now();
    this.#refreshAt = this.#readAt + (graph === this.#blind ? retryAfterMs : refreshAfterMs);
  }

  async #read(connection: Connection | undefined): Promise<TableGraph> {
    try {
      const schema = await this.#dataSource.readSchema(connection, this.#limits);
      this.#sessionDigest = digestOf(schema.sessionSettings ?? '').slice(0, 16);
      if (schema.hidden !== undefined && !this.#hasWarnedOfHidden) {
        this.#hasWarnedOfHidden = true;
        this.#logger.warn(
          { reason: schema.hidden },
          `every write invalidates the whole cache, because ${schema.hidden}`,
        );
      }
      return new TableGraph(schema, this.#dataSource.sqlDialect, this.#dependencies);
    } catch (error) {
      if (error instanceof TybatisError && error.code === 'CLOSED') return this.#blind;
      const reason = messageOf(error);
      this.#logger.warn({ reason }, `the cache cannot read the schema, so writes invalidate all of it: ${reason}`);
      return this.#blind;
    }
  }
}
