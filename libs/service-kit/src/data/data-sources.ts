import { join } from 'node:path';
import { migrate, migrationStatus, type DataSource, type Logger } from 'tybatis';
import { mysql } from 'tybatis/mysql';
import { isSqliteUrl, type DatabaseConfig } from '../config/database-config.js';
import { ConfigError, messageOf } from '../config/variables.js';

async function createDataSource({ url, replicaUrls, poolSize }: DatabaseConfig): Promise<DataSource> {
  if (!isSqliteUrl(url)) return mysql(url, { replicas: [...replicaUrls], connectionLimit: poolSize });
  // Loaded on demand: SQLite needs a native package, which the images do not carry.
  const { sqlite } = await import('tybatis/sqlite');
  return sqlite(url);
}

async function requireMigrated(dataSource: DataSource, directory: string): Promise<void> {
  const status = await migrationStatus({ dataSource, directory });
  const changed = status.find(({ state }) => state === 'changed');
  if (changed) throw new Error(`it was made by another ${changed.name} than this one. Are two URLs swapped?`);
  if (status.some(({ state }) => state === 'pending' || state === 'failed')) {
    throw new Error('it lacks migrations, and MIGRATE_ON_START is false. Run this program with the argument "migrate"');
  }
}

interface SchemaOptions {
  /** The folder that holds `migrations/`. */
  readonly folder: string;
  readonly migrates: boolean;
  readonly logger: Logger;
}

/** Connects, and makes sure that the schema is the one this version of the service needs. */
export async function openDataSource(
  config: DatabaseConfig,
  { folder, migrates, logger }: SchemaOptions,
): Promise<DataSource> {
  let dataSource: DataSource | undefined;
  try {
    dataSource = await createDataSource(config);
    const directory = join(folder, 'migrations', config.name);
    await (migrates ? migrate({ dataSource, directory, logger }) : requireMigrated(dataSource, directory));
    return dataSource;
  } catch (cause) {
    await dataSource?.close();
    throw new ConfigError(`${config.variable} names a database that cannot be used: ${messageOf(cause)}`, { cause });
  }
}
