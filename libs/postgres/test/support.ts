import { scratchFolder, scratchPostgres } from '@tybatis/testing';
import { createSessionFactory } from 'tybatis';
import { postgres } from 'tybatis/postgres';
import { onTestFinished } from 'vitest';

export const code = (expected: string) => ({ name: 'TybatisError', code: expected });

export const failureOf = (work: Promise<unknown>) =>
  work.then(
    () => undefined,
    (error) => error,
  );

/** A datasource that ends with the test. */
export function open(url: string, options = {}) {
  const source = postgres(url, { closeTimeoutMs: 1000, ...options });
  onTestFinished(() => source.close());
  return source;
}

export async function newDatabase(schema = '') {
  const database = await scratchPostgres(schema);
  onTestFinished(() => database.drop());
  return database;
}

/** The first result's rows, as the mapper would read them. */
export async function rows(source, sql: string, values: unknown[] = [], extra = {}) {
  const [result] = (await source.execute({ sql, values, ...extra }, 'primary')).resultSets;
  const decoded = (cell, at) => (cell !== null && result.columns[at].decode ? result.columns[at].decode(cell) : cell);
  return result?.rows.map((row) => row.map(decoded)) ?? [];
}

/** A factory with the statements in the namespace `t`. `sent` collects the SQL that it sends. */
export async function factory(dataSource, statements: string, options = {}) {
  const folder = scratchFolder({ 't.xml': `<mapper namespace="t">${statements}</mapper>` });
  const [sent, warnings]: string[][] = [[], []];
  const note = (_details, message) => warnings.push(message);
  const db = await createSessionFactory({
    dataSource,
    mappers: [folder.path],
    onStatement: ({ sql }) => void sent.push(sql),
    logger: { debug() {}, info() {}, warn: note, error: note },
    ...options,
  }).finally(() => folder.remove());
  onTestFinished(() => db.close());
  return { db, sent, warnings };
}
