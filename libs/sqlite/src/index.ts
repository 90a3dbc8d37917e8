import type { DataSource } from 'tybatis/extend';
import { sqliteDataSource } from './data-source.js';
import { readSettings, type SqliteOptions } from './options.js';

export type { SqliteOptions } from './options.js';

/**
 * A SQLite database: a path, a `file:` or `sqlite:` URL, or `:memory:`. It is opened on first use.
 *
 * @example
 * const db = await createSessionFactory({ dataSource: sqlite('data/notes.db'), mappers: ['mappers'] });
 */
export function sqlite(location: string, options: SqliteOptions = {}): DataSource {
  return sqliteDataSource(readSettings(location, options));
}
