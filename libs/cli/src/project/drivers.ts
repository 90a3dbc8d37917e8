import { existsSync } from 'node:fs';
import { isAbsolute } from 'node:path';
import { TybatisError, type DataSource } from 'tybatis';
import { mysql } from 'tybatis/mysql';

/** A driver that the command can choose by a URL. */
export interface KnownDriver {
  /** That of its function, and of its entry point. */
  readonly name: string;
  readonly urlPattern: RegExp;
  /** How `init` declares a primary key that the database generates. */
  readonly generatedKey: string;
  /** It does not connect yet. Only `mayCreate` lets it make a new database. */
  open(url: string, options: object | undefined, mayCreate: boolean): DataSource | Promise<DataSource>;
}

/** A mistyped path would be an empty database, if a file were made for it. */
async function openSqlite(url: string, options: object | undefined, mayCreate: boolean): Promise<DataSource> {
  // Loaded on demand, since it needs a native package.
  const { sqlite } = await import('tybatis/sqlite');
  const embedded = sqlite(url, options);
  const file = embedded.invalidationScope.replace(/^sqlite:/, '');
  if (mayCreate || !isAbsolute(file) || existsSync(file)) return embedded;
  throw new TybatisError('CONNECTION_FAILED', `there is no SQLite database at ${file}; tybatis migrate creates one`);
}

const drivers: readonly KnownDriver[] = [
  {
    name: 'mysql',
    urlPattern: /^(?:jdbc:)?(?:mysql|mariadb):/i,
    generatedKey: 'int auto_increment primary key',
    open: (url, options) => mysql(url, options),
  },
  {
    name: 'sqlite',
    urlPattern: /^(?:sqlite|file):|^:memory:$|^[^@]+\.(?:db|sqlite3?)$/i,
    generatedKey: 'integer primary key',
    open: openSqlite,
  },
];

export function driverFor(url: string): KnownDriver {
  const driver = drivers.find(({ urlPattern }) => urlPattern.test(url));
  if (driver) return driver;
  throw new TybatisError('INVALID_CONFIG', 'the URL must look like mysql://user@host/database or sqlite:path');
}
