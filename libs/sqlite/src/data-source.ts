import { randomUUID } from 'node:crypto';
import { createDataSource, sqliteDialect, type DataSource } from 'tybatis/extend';
import { layoutReader } from './columns.js';
import { DatabaseFile } from './database-file.js';
import { SqliteLink } from './link.js';
import type { Settings } from './options.js';
import { createPlanner } from './plans.js';
import { refusalOf } from './refusal.js';
import { readSchema } from './schema.js';
import { WriteLock } from './write-lock.js';

export function sqliteDataSource(settings: Settings): DataSource {
  const name = `sqlite:${settings.path ?? `:memory:${randomUUID()}`}`;
  const file = new DatabaseFile(settings.path);
  const context = {
    settings,
    file,
    lock: new WriteLock(settings.lockTimeoutMs),
    plan: createPlanner(settings),
    columnsOf: layoutReader(settings.zone),
    callsSinceTurn: 0,
    hasWarnedOfClock: false,
  };
  return createDataSource({
    dialect: sqliteDialect,
    primary: { pool: settings, connect: (logger) => SqliteLink.open(context, logger) },
    entryScope: JSON.stringify([name, settings.zone.name]),
    invalidationScope: name,
    zone: settings.zone,
    readSchema,
    refusalOf,
    onClosed: () => file.release(),
  });
}
