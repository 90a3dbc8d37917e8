import { TybatisError, type DataSource, type Logger } from 'tybatis';
import type { Config } from './config.js';
import { driverFor } from './drivers.js';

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

/** Only `mayCreate` lets SQLite make a new file. */
export async function connect(config: Config, mayCreate = false): Promise<DataSource> {
  const { name, url, dataSource, driverOptions } = config;
  if (dataSource) return dataSource;
  if (!url) {
    const owner = name === undefined ? 'this command' : `the datasource ${name}`;
    throw new TybatisError(
      'INVALID_CONFIG',
      `${owner} needs a database: give --url, TYBATIS_URL, or url in the config file`,
    );
  }
  return driverFor(url).open(url, driverOptions, mayCreate);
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
