import { createDataSource, postgresDialect, type DataSource, type Endpoint } from 'tybatis/extend';
import { refusalOf } from './describe.js';
import { PostgresLink } from './link.js';
import { readServers, type PostgresOptions, type Server } from './options.js';
import { Planner } from './plans.js';
import { readSchema } from './schema.js';
import { Layouts } from './layouts.js';

export type { PostgresOptions } from './options.js';
export type { PostgresTlsOptions } from './tls.js';

declare module 'tybatis/extend' {
  interface DialectNames {
    postgres: true;
  }
}

function endpointOf(server: Server): Endpoint {
  const shared = { server, planner: new Planner(server.multipleStatements), layouts: new Layouts(server.zone) };
  return { pool: server, connect: () => PostgresLink.open(shared) };
}

/**
 * A PostgreSQL database, given as `postgres://user:password@host:port/database`. It connects on first use.
 *
 * @example
 * const db = await createSessionFactory({ dataSource: postgres(url, { connectionLimit: 20 }), mappers: ['mappers'] });
 */
export function postgres(url: string, options: PostgresOptions = {}): DataSource {
  const [primary, ...replicas] = readServers(url, options);
  const { address, database, user, zone, startupOptions } = primary;
  return createDataSource({
    dialect: postgresDialect,
    zone,
    primary: endpointOf(primary),
    replicas: replicas.map(endpointOf),
    replicaRetryMs: primary.replicaRetryMs,
    entryScope: JSON.stringify(['postgres', address, database, user, zone.name, startupOptions]),
    invalidationScope: `postgres:${database}`,
    readSchema,
    refusalOf,
  });
}
