import { createDataSource, mysqlDialect, type DataSource, type Endpoint } from 'tybatis/extend';
import { Layouts } from './columns.js';
import { MysqlLink } from './link.js';
import type { Server } from './options.js';
import { Planner } from './plans.js';
import { refusalOf } from './refusal.js';
import { readSchema } from './schema.js';

function endpointOf(server: Server): Endpoint {
  const context = { server, planner: new Planner(server.multipleStatements), layouts: new Layouts(server.zone) };
  return { pool: server, connect: () => MysqlLink.open(context) };
}

export function mysqlDataSource(primary: Server, replicas: readonly Server[]): DataSource {
  const { address, database, user, zone, connectionCollation } = primary;
  return createDataSource({
    dialect: mysqlDialect,
    zone,
    primary: endpointOf(primary),
    forMigrations: endpointOf({ ...primary, countsChangedRows: true }),
    replicas: replicas.map(endpointOf),
    replicaRetryMs: primary.replicaRetryMs,
    entryScope: JSON.stringify(['mysql', address, database, user, zone.name, connectionCollation]),
    invalidationScope: `mysql:${database.toLowerCase()}`,
    readSchema,
    refusalOf,
  });
}
