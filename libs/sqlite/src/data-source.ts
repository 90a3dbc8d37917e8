import { randomUUID } from 'node:crypto';
import {
  sqliteDialect,
  Cancellation,
  catalogueReader,
  LeasedConnection,
  Pool,
  type Connection,
  type DatabaseSchema,
  type DataSource,
  type Limits,
  type PoolStats,
  type Route,
  type SqlOutcome,
  type SqlRequest,
} from 'tybatis/extend';
import { layoutReader } from './columns.js';
import { DatabaseFile } from './database-file.js';
import { SqliteLink } from './link.js';
import type { Settings } from './options.js';
import { createPlanner } from './plans.js';
import { readSchema } from './schema.js';
import { WriteLock } from './write-lock.js';

export class SqliteDataSource implements DataSource {
  readonly dialect = 'sqlite';
  readonly sqlDialect = sqliteDialect;
  readonly identity: string;
  readonly commonName: string;
  readonly hasReplicas = false;
  readonly #file: DatabaseFile;
  readonly #pool: Pool<SqliteLink>;

  constructor(settings: Settings) {
    this.identity = `sqlite:${settings.path ?? `:memory:${randomUUID()}`}`;
    this.commonName = this.identity;
    this.#file = new DatabaseFile(settings.path);
    const context = {
      settings,
      file: this.#file,
      lock: new WriteLock(settings.lockTimeoutMs),
      plan: createPlanner(settings.multipleStatements),
      columnsOf: layoutReader(settings.zone),
    };
    this.#pool = new Pool('primary', settings, () => SqliteLink.open(context));
  }

  async execute(request: SqlRequest): Promise<SqlOutcome> {
    const cancellation = Cancellation.of(request);
    let link: SqliteLink | undefined;
    try {
      link = await this.#pool.acquire(cancellation);
      return await link.execute(request, cancellation);
    } finally {
      cancellation?.dispose();
      if (link) this.#pool.giveBack(link);
    }
  }

  acquire(_route: Route, limits?: Limits): Promise<Connection> {
    return LeasedConnection.from(this.#pool, limits);
  }

  readSchema(connection?: Connection, limits?: Limits): Promise<DatabaseSchema> {
    return readSchema(catalogueReader(this, connection, limits));
  }

  poolStats(): PoolStats[] {
    return [this.#pool.stats()];
  }

  close(): Promise<void> {
    return this.closeWithin();
  }

  async closeWithin(timeoutMs?: number): Promise<void> {
    await this.#pool.close(timeoutMs);
    this.#file.removeIfTemporary();
  }
}
