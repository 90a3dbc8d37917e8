import { copyFileSync, readdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { newFile, open, rows } from './databases.js';

it.each([
  ['pragma user_version = 7', [], 'pragma user_version'],
  ['create table copy as select ? as n', [7], 'select n from copy'],
])('keeps what "%s" did after it waited for another datasource', async (sql, values, check) => {
  const path = newFile();
  const [source, other] = [open(path, { connectionLimit: 1 }), open(path)];
  await rows(source, 'create table note (n)');
  const holder = await other.acquire('primary');
  await holder.begin({});
  await Promise.all([rows(source, sql, values), sleep(30).then(() => holder.release())]);
  expect(await rows(other, check)).toEqual([[7]]);
  await rows(source, 'insert into note values (1)');
  expect(await rows(other, 'select n from note')).toEqual([[1]]);
});

it('runs a pragma of many steps to its end', async () => {
  const source = open(newFile());
  const session = await source.acquire('primary');
  for (const sql of [
    ...['pragma auto_vacuum = incremental', 'vacuum', 'create table big as select zeroblob(99999) as b'],
    ...['drop table big', 'pragma incremental_vacuum'],
  ])
    await rows(session, sql);
  session.release();
  expect(await rows(source, 'pragma freelist_count')).toEqual([[0]]);
});

it.each(['explain', 'explain query plan'])('sees later writes and indexes after %s', async (verb) => {
  const path = newFile();
  const [source, other] = [open(path, { connectionLimit: 1 }), open(path)];
  const plan = async () => JSON.stringify(await rows(source, `${verb} select * from pin where n = 1`));
  await rows(source, 'create table pin (n)');
  const before = await plan();
  await rows(other, 'insert into pin values (1)');
  await rows(other, 'create index by_n on pin (n)');
  expect(await plan()).not.toBe(before);
  await rows(source, 'insert into pin values (2)');
  expect(await rows(source, 'select count(*) from pin')).toEqual([[2]]);
});

it('ends a cursor without looking for another row, and keeps its transaction', async () => {
  const source = open();
  await rows(source, 'create table pin (n)');
  const connection = await source.acquire('primary');
  await connection.begin({});
  await rows(connection, 'insert into pin values (1)');
  const sql =
    'with recursive c(n) as (select 1 union all select n + 1 from c) select c.n from c cross join pin where c.n + pin.n <= 101';
  await (await connection.stream({ sql, values: [] })).close();
  await connection.commit();
  connection.release();
  expect(await rows(source, 'select n from pin')).toEqual([[1]]);
});

it('lets the event loop turn in a loop of calls', async () => {
  const source = open();
  await rows(source, 'select 1');
  let [calls, callsAtTurn] = [0, Infinity];
  void nextTurn().then(() => (callsAtTurn = calls));
  for (; calls < 500; calls += 1) await rows(source, 'select 1');
  expect(callsAtTurn).toBeLessThan(500);
});

it('leaves one file, over which a backup can be copied', async () => {
  const [path, backup] = [newFile(), newFile()];
  const run = async (sql) => {
    const source = open(path);
    await Promise.all([rows(source, 'select 1'), rows(source, 'select 2')]);
    return rows(source, sql).finally(() => source.close());
  };
  await run("create table door as select 'green' as colour");
  copyFileSync(path, backup);
  await run("update door set colour = 'red'");
  expect(readdirSync(dirname(path))).toEqual(['shop.db']);
  copyFileSync(backup, path);
  expect(await run('select colour from door')).toEqual([['green']]);
});

it.each(['quillwort.x', 'blue-quillwort', '*quillwort', 'NEAR(a b, quillwort)', '"quillwort', 'quillwort:x'])(
  'keeps the search for %s out of its error',
  async (words) => {
    const source = open();
    await rows(source, 'create virtual table letter using fts5(body)');
    const error = await rows(source, 'select * from letter where letter match ?', [words]).catch((failure) => failure);
    expect(error.code).toBe('SQL_FAILED');
    expect(`${error.stack} ${error.cause.stack}`).not.toContain('quillwort');
  },
);

it('gives keys beside the rows of RETURNING', async () => {
  const source = open();
  await rows(source, 'create table oar (id integer primary key, wood)');
  const sql = "insert into oar (wood) values ('ash'), ('elm') returning wood";
  const { generatedKeys, resultSets } = await source.execute({ sql, values: [], wantsKeys: true }, 'primary');
  expect([generatedKeys, resultSets[0].rows, resultSets[0].columns.length]).toEqual([[1, 2], [['ash'], ['elm']], 1]);
});
