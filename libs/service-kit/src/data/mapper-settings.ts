import { isSqliteUrl } from '../config/database-config.js';

/** The settings that the services' mappers are written for. The `tybatis` command's configurations use them too. */
export const mapperSettings = { mapUnderscoreToCamelCase: true, guardEmptyWhere: true, bigint: 'number' } as const;

/** `_databaseId` in the mappers, which name their indexes only to MySQL and MariaDB. */
export function databaseIdOf(url = ''): 'mysql' | 'sqlite' {
  return isSqliteUrl(url) ? 'sqlite' : 'mysql';
}
