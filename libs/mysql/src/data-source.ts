import {
  mysqlDialect,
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
import { Layouts } from './columns.js';
import { MysqlLink } from './link.js';
import type { Server } from './options.js';
import { Planner } from './plans.js';
import { Replicas } from './replicas.js';
import { readSchema } from './schema.js';

function poolFor(name: string, server: Server): Pool<MysqlLink> {
  const context = { server, planner: new Planner(server.multipleStatements), layouts: new Layouts(server.zone) };
  return new Pool(name, server, () => MysqlLink.open(context));
}

function executeOn(pool: Pool<MysqlLink>, request: SqlRequest): Promise<SqlOutcome> {
  return new Promise((resolve, reject) => {
    const cancellation = Cancellation.of(request);
    pool.borrow(cancellation, (refusal, link) => {
      if (refusal) {
        cancellation?.dispose();
        reject(refusal);
        return;
      }
      link.run(request, cancellation, (error, outcome) => {
        cancellation?.dispose();
        pool.giveBack(link);
        if (error) reject(error);
        else resolve(outcome);
      });
    });
  });
}

export class MysqlDataSource implements DataSource {
  readonly dialect = 'mysql';
  readonly sqlDialect = mysqlDialect;
  readonly identity: string;
  readonly commonName: string;
  readonly hasReplicas: boolean;
  readonly #primary: Pool<MysqlLink>;
  readonly #replicas: Replicas;
  readonly #pools: readonly Pool<MysqlLink>[];

  constructor(primary: Server, replicas: readonly Server[]) {
    const replicaPools = replicas.map((replica, at) => poolFor(`replica-${at + 1}`, replica));
    this.identity = `mysql://${primary.address}/${primary.database}`;
    this.commonName = `mysql:${primary.database.toLowerCase()}`;
    this.hasReplicas = replicas.length > 0;
    this.#primary = poolFor('primary', primary);
    this.#replicas = new Replicas(replicaPools, primary.replicaRetryMs);
    this.#pools = [this.#primary, ...replicaPools];
  }

  execute(request: SqlRequest, route: Route): Promise<SqlOutcome> {
    if (route === 'primary' || !this.hasReplicas) return executeOn(this.#primary, request);
    return this.#replicas.use(this.#primary, (pool) => executeOn(pool, request));
  }

  acquire(route: Route, limits?: Limits): Promise<Connection> {
    if (route === 'primary') return LeasedConnection.from(this.#primary, limits);
    return this.#replicas.use(this.#primary, (pool) => LeasedConnection.from(pool, limits));
  }

  readSchema(connection?: Connection, limits?: Limits): Promise<DatabaseSchema> {
    return readSchema(catalogueReader(this, connection, limits));
  }

  poolStats(): PoolStats[] {
    return this.#pools.map((pool) => pool.stats());
  }

  close(): Promise<void> {
    return this.closeWithin();
  }

  async closeWithin(timeoutMs?: number): Promise<void> {
    await Promise.all(this.#pools.map((pool) => pool.close(timeoutMs)));
  }
}
