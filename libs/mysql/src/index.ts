import type { DataSource } from 'tybatis/extend';
import { mysqlDataSource } from './data-source.js';
import { readServers, type MysqlOptions } from './options.js';

export type { MysqlOptions } from './options.js';
export type { MysqlTlsOptions } from './tls.js';

/**
 * A MySQL or MariaDB database, given as `mysql://user:password@host:port/database`. It connects on first use.
 *
 * @example
 * const db = await createSessionFactory({ dataSource: mysql(url, { connectionLimit: 20 }), mappers: ['mappers'] });
 */
export function mysql(url: string, options: MysqlOptions = {}): DataSource {
  const { primary, replicas } = readServers(url, options);
  return mysqlDataSource(primary, replicas);
}
