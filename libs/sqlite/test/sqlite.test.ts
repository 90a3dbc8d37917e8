import { existsSync, readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, it } from 'vitest';
import { sqlite } from '../src/index.js';
import { folder, open, rows } from './databases.js';

it('takes a path or a URL', () => {
  const path = resolve('a b.db');
  const forms = [
    'a b.db',
    path,
    'file:a%20b.db',
    'sqlite:a b.db',
    `sqlite://${path}?connectionLimit=2`,
    pathToFileURL(path).href,
  ];
  expect(new Set(forms.map((form) => sqlite(form).invalidationScope))).toEqual(new Set([`sqlite:${path}`]));
  expect(sqlite('sqlite::memory:').invalidationScope).toMatch(/^sqlite::memory:/);
  for (const location of ['', 'sqlite:', 'mysql://u:hunter2@127.0.0.1/d', undefined])
    expect(() => sqlite(location)).toThrow(/^a SQLite database is a path/);
  expect(() => sqlite('file:a.db?mode=ro')).toThrow(/no option "mode"/);
});

it('makes its folder on first use, and leaves a complete file', async () => {
  const path = join(folder(), 'data', 'shop.db');
  const source = open(path);
  expect(existsSync(dirname(path))).toBe(false);
  await rows(source, "create table note as select 'kept for good' as text");
  await source.close();
  expect(readFileSync(path, 'latin1')).toContain('kept for good');
});

it('says so when a file is no database', async () => {
  const path = join(folder({ 'notes.txt': 'words '.repeat(200) }), 'notes.txt');
  await expect(rows(open(path), 'select 1')).rejects.toThrow(/cannot open.*not a database/);
});

it('keeps :memory: private, usable beside a cursor, and gone after close', async () => {
  const source = open();
  await rows(source, 'create table note as select 1 as n');
  await expect(rows(open(), 'select * from note')).rejects.toThrow(/no such table/);
  const connection = await source.acquire('primary');
  await connection.stream({ sql: 'select * from note', values: [] });
  expect(await rows(source, 'update note set n = 2 returning n')).toEqual([[2]]);
  connection.release();
  const [[, , file]] = await rows(source, 'pragma database_list');
  await source.close();
  expect(existsSync(file)).toBe(false);
});

it.each(['this', 'another'])('times out on a write lock that %s datasource holds, and then goes on', async (holder) => {
  const path = join(folder(), 'shop.db');
  const source = open(path, { lockTimeoutMs: 50 });
  await rows(source, 'create table note (n)');
  const connection = await (holder === 'this' ? source : open(path)).acquire('primary');
  await connection.begin({});
  for (const sql of ['insert into note values (1)', 'drop table note'])
    await expect(rows(source, sql)).rejects.toMatchObject({ code: 'LOCK_TIMEOUT' });
  connection.release();
  await rows(source, 'insert into note values (2)');
  expect(await rows(source, 'select n from note')).toEqual([[2]]);
});

it('stops an endless read at its timeout', async () => {
  const sql = 'with recursive c(n) as (select 1 union all select n + 1 from c) select n from c';
  await expect(rows(open(), sql, [], { timeoutMs: 50 })).rejects.toMatchObject({ code: 'STATEMENT_TIMEOUT' });
});

it('refuses text that it could not give back', async () => {
  const source = open();
  await rows(source, 'create table note (text)');
  await expect(rows(source, 'insert into note values (?)', ['a\0b'])).rejects.toMatchObject({ code: 'VALUE_REJECTED' });
});
