import { listOf, serverUrl, wholeNumber } from './parsers.js';
import type { Variables } from './variables.js';

export interface DatabaseConfig {
  readonly name: string;
  /** The variable that holds `url`, for messages. */
  readonly variable: string;
  readonly url: string;
  readonly replicaUrls: readonly string[];
  readonly poolSize: number;
}

export function isSqliteUrl(url: string): boolean {
  return /^(sqlite|file):./.test(url);
}

function mysqlUrl(text: string): string {
  const url = serverUrl('mysql', 'mariadb')(text);
  if (new URL(url).pathname.length < 2) throw new Error('must name a database');
  return url;
}

function databaseUrl(text: string): string {
  if (isSqliteUrl(text)) return text;
  if (/^(mysql|mariadb):/.test(text)) return mysqlUrl(text);
  throw new Error('must be a URL such as mysql://user:password@host/database or sqlite:/path/file.db');
}

export function databaseUrlVariable(dataSource: string): string {
  return `${dataSource.toUpperCase()}_DATABASE_URL`;
}

export function readDatabaseConfig(variables: Variables, name: string): DatabaseConfig {
  const variable = databaseUrlVariable(name);
  const replicasVariable = `${name.toUpperCase()}_REPLICA_URLS`;
  const url = variables.required(variable, databaseUrl, { isSecret: true });
  const replicaUrls = variables.optional(replicasVariable, listOf(mysqlUrl), { isSecret: true }) ?? [];
  if (replicaUrls.length > 0 && isSqliteUrl(url)) variables.refuse(replicasVariable, 'cannot be used with SQLite');
  const poolSize = variables.optional('DATABASE_POOL_SIZE', wholeNumber(1, 1000)) ?? 10;
  return { name, variable, url, replicaUrls, poolSize };
}
