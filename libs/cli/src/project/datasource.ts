import { existsSync } from 'node:fs';
import { isAbsolute } from 'node:path';
import { TybatisError, type DataSource, type Logger } from 'tybatis';
import { mysql } from 'tybatis/mysql';
import type { Config } from './config.js';

const ignore = (): void => undefined;

export const quietLogger: Logger = {
  debug: ignore,
  info: ignore,
  warn: ignore,
  error: ignore,
  isLevelEnabled: () => false,
};

export function hasDatabase({ url, dataSource }: Config): boolean {
  return Boolean(url ?? dataSource);
}

/** Only `mayCreate` lets SQLite make a new file: a mistyped path would otherwise be an empty database. */
export async function connect(config: Config, mayCreate = false): Promise<DataSource> {
  const { name, url, dataSource, driverOptions } = config;
  if (dataSource) return dataSource;
  if (!url) {
    const owner = name === undefined ? 'this command' : `the datasource ${name}`;
    throw new TybatisError('INVALID_CONFIG', `${owner} needs a database: give --url, or url in the config file`);
  }
  if (/^(?:jdbc:)?(?:mysql|mariadb):/i.test(url)) return mysql(url, driverOptions);
  if (!/^(?:sqlite|file):|^:memory:$|^[^@]+\.(?:db|sqlite3?)$/i.test(url)) {
    throw new TybatisError('INVALID_CONFIG', 'the URL must look like mysql://user@host/database or sqlite:path');
  }
  // Loaded on demand, since it needs a native package.
  const { sqlite } = await import('tybatis/sqlite');
  const embedded = sqlite(url, driverOptions);
  const file = embedded.invalidationScope.replace(/^sqlite:/, '');
  if (mayCreate || !isAbsolute(file) || existsSync(file)) return embedded;
  throw new TybatisError('CONNECTION_FAILED', `there is no SQLite database at ${file}`);
}

export async function using<Result>(
  dataSource: DataSource,
  work: (dataSource: DataSource) => Promise<Result>,
): Promise<Result> {
  try {
    return await work(dataSource);
  } finally {
    await dataSource.close();
  }
}
