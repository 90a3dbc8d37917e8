import { loadMappers, resolveEnvironment, type Statement } from '@tybatis/mapper/tooling';
import { createSessionFactory, TybatisError, type DataSource, type Logger, type SessionFactory } from 'tybatis';
import type { Terminal } from '../terminal.js';
import type { Config } from './config.js';
import { quietLogger } from './datasource.js';
import { sourcesOf } from './tried-mappers.js';
import { onlyOne } from './project.js';

interface Found {
  readonly config: Config;
  readonly statement: Statement;
}

/** The statement, and the one datasource whose mappers have it. */
export async function findStatement(id: string, configs: readonly Config[]): Promise<Found> {
  const found: Found[] = [];
  const misses: TybatisError[] = [];
  for (const config of configs) {
    const mappers = await loadMappers(await sourcesOf(config), resolveEnvironment({ ...config, logger: quietLogger }));
    try {
      found.push({ config, statement: mappers.statement(id) });
    } catch (error) {
      if (!(error instanceof TybatisError)) throw error;
      misses.push(error);
    }
  }
  onlyOne(
    found.map(({ config }) => config),
    `${id} must be found in`,
  );
  if (found[0]) return found[0];
  throw misses.reduce((best, miss) => (miss.message.includes('did you mean') ? miss : best));
}

export async function openFactory(
  config: Config,
  dataSource: DataSource | undefined,
  terminal: Terminal,
): Promise<SessionFactory> {
  const { name, settings, variables, databaseId, typeAliases, typeHandlers, statics, plugins, cache } = config;
  const warn = (_fields: object, message: string): void => terminal.err(`warning: ${message}\n`);
  const logger: Logger = { ...quietLogger, warn, error: warn };
  const options = { name, settings, variables, databaseId, typeAliases, typeHandlers, statics, plugins, cache };
  return createSessionFactory({ ...options, mappers: await sourcesOf(config), dataSource, logger });
}
