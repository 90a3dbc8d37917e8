import { join } from 'node:path';
import { importFromDocs, scratchDatabase, scratchFolder, scratchPostgres } from '@tybatis/testing';
import { mysql } from 'tybatis/mysql';
import { postgres } from 'tybatis/postgres';
import { sqlite } from 'tybatis/sqlite';
import { onTestFinished } from 'vitest';
import type { DataSource } from '../../src/driver/driver.js';

export const engines = ['mysql', 'sqlite'] as const;

/** A new, empty database, and a way to open datasources on it. All end with the test. */
export async function emptyDatabase(
  engine: (typeof engines)[number] | 'example' | 'postgres',
): Promise<(options?: object) => DataSource> {
  const own = engine === 'postgres' ? postgres : mysql;
  const onServer = engine === 'example' ? (await importFromDocs('extending.md', 'small-mysql.ts')).smallMysql : own;
  const opened: DataSource[] = [];
  const database =
    engine !== 'sqlite' ? await (engine === 'postgres' ? scratchPostgres : scratchDatabase)() : undefined;
  const folder = scratchFolder();
  onTestFinished(async () => {
    await Promise.all(opened.map((source) => source.close()));
    await database?.drop();
    folder.remove();
  });
  return (options = {}) => {
    const settings = { closeTimeoutMs: 1000, ...options };
    const source = database ? onServer(database.url, settings) : sqlite(join(folder.path, 'test.db'), settings);
    opened.push(source);
    return source;
  };
}

/** The first result's rows, as the mapper would read them. */
export async function rows(source, sql: string, values: unknown[] = [], extra = {}) {
  const { resultSets } = await source.execute({ sql, values, ...extra }, 'primary');
  const { columns = [], rows: raw = [] } = resultSets[0] ?? {};
  return raw.map((row) =>
    row.map((cell, at) => (cell === null ? null : (columns[at].decode ?? ((same) => same))(cell))),
  );
}
