import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchDatabase, scratchFolder } from '@tybatis/testing';
import { createConnection } from 'mysql2/promise';
import { describe, expect, it } from 'vitest';

describe('scratchDatabase', () => {
  it('runs the schema, and keeps four-byte text', async () => {
    const database = await scratchDatabase('create table a (t text); create table b (n int)');
    await database.query('insert into a values (?)', ['🐦']);
    expect(await database.query('select t from a')).toEqual([{ t: '🐦' }]);
    await database.drop();
  });

  it('drops a database on which a transaction is still open', async () => {
    const database = await scratchDatabase('create table a (n int)');
    const leaked = await createConnection(database.url);
    leaked.on('error', () => undefined);
    await leaked.query('begin');
    await leaked.query('insert into a values (1)');
    await database.drop();
    await expect(createConnection(database.url)).rejects.toMatchObject({ code: 'ER_BAD_DB_ERROR' });
  });

  it('reports a faulty schema', async () => {
    await expect(scratchDatabase('create tabel a')).rejects.toMatchObject({ code: 'ER_PARSE_ERROR' });
  });
});

it('scratchFolder writes nested files and removes them', () => {
  const folder = scratchFolder({ 'a/b.txt': 'text' });
  expect(readFileSync(join(folder.path, 'a/b.txt'), 'utf8')).toBe('text');
  folder.remove();
  expect(existsSync(folder.path)).toBe(false);
});

it('tests can use standard decorators', () => {
  const doubled = (method) => () => 2 * method();
  class Sample {
    @doubled one() {
      return 1;
    }
  }
  expect(new Sample().one()).toBe(2);
});
