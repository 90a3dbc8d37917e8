import type { Connection } from '@tybatis/mapper/tooling';
import type { DataSource } from 'tybatis/extend';
import { SandboxConnection } from './sandbox-connection.js';
import type { SharedConnection } from './shared-connection.js';

/** Takes a datasource's place during a test. All that it lends, for replicas too, is the shared connection. */
export function standIn(real: DataSource, shared: SharedConnection): DataSource {
  const lend = (): Connection => new SandboxConnection(shared);
  return {
    dialect: real.dialect,
    sqlDialect: real.sqlDialect,
    zone: real.zone,
    entryScope: real.entryScope,
    invalidationScope: real.invalidationScope,
    execute: (request) => lend().execute(request),
    acquire: () => Promise.resolve(lend()),
    acquireNew: () => Promise.resolve(lend()),
    readSchema: (connection = lend()) => real.readSchema(connection),
    useLogger: (logger) => real.useLogger(logger),
    refusalOf: (error) => real.refusalOf(error),
    poolStats: () => real.poolStats(),
    watchPools: (watcher) => real.watchPools(watcher),
    close: () => shared.close(real, () => real.close()),
    closeWithin: (timeoutMs) => shared.close(real, () => real.closeWithin(timeoutMs)),
  };
}
