import { setTimeout as sleep } from 'node:timers/promises';
import { onMysql, patience, scratchDatabase } from '@tybatis/testing';
import { createSessionFactory, defineMapper, selectOne, update } from 'tybatis';
import { afterAll, beforeAll, expect, it, vi } from 'vitest';
import { cell, open, run } from './support.js';

let database;
beforeAll(async () => {
  database = await scratchDatabase(`
    create table entry (remark varchar(9) character set utf8mb3, rooms json, n int check (n > 0));
    create view big as select n from entry where n > 9 with check option;
    create procedure harmless() begin declare n int; set n = 1, @n = 2; end;
    create procedure runs(statement text) begin set @s = statement; prepare s from @s; execute s; end;
    create procedure fails() begin set unique_checks = 0; signal sqlstate '45000'; end;
    create procedure renames() set names gbk;`);
});
afterAll(() => database.drop());

it('keeps the connection of a procedure that changes no setting', async () => {
  const source = open(database.url, { connectionLimit: 1 });
  const before = await cell(source, 'select connection_id()');
  await run(source, 'call harmless()');
  expect(await cell(source, 'select connection_id()')).toBe(before);
});

it.for([
  ["call runs('set foreign_key_checks = 0')", '@@foreign_key_checks'],
  ["call runs('set time_zone = ''+05:00''')", '@@time_zone'],
  ["call runs('set sql_select_limit = 0')", '@@sql_select_limit'],
  ["call runs('set timestamp = 1000')", 'year(now()) > 2000'],
  [
    "call runs('set session transaction isolation level serializable')",
    onMysql ? '@@transaction_isolation' : '@@tx_isolation',
  ],
  ['call fails()', '@@unique_checks'],
  ['call renames()', "'😀' as face"],
])('lends nobody what %s has set', async ([call, setting]) => {
  const source = open(database.url, { connectionLimit: 1 });
  const before = await cell(source, `select ${setting}`);
  const calling = run(source, call);
  await (call.includes('fails') ? expect(calling).rejects.toThrow() : calling);
  expect(await cell(source, `select ${setting}`)).toBe(before);
});

it('compares text under connectionCollation', async () => {
  const isSame = (name) =>
    cell(open(`${database.url}?connectionCollation=${name}`), 'select ? = ? as same', ['a😀', 'A😀']);
  expect([await isSame('utf8mb4_unicode_ci'), await isSame('utf8_bin')]).toEqual([1, 0]);
});

it('leaves the server untuned when asked', async () => {
  const isAsGlobal = (options) =>
    cell(open(database.url, options), 'select @@eq_range_index_dive_limit = @@global.eq_range_index_dive_limit');
  expect([await isAsGlobal({}), await isAsGlobal({ tuneSession: false })]).toEqual([0, 1]);
});

it.for([
  ['insert into entry (remark) values (?)', '😀', 'VALUE_REJECTED'],
  ['insert into entry (n) values (?)', 0, 'CONSTRAINT_VIOLATION'],
  ['insert into big values (?)', 1, 'CONSTRAINT_VIOLATION'],
  ['create trigger b before insert on entry for each row follows a set new.n = ?', 1, 'SQL_FAILED'],
])('gives the refusal of %s its code', async ([sql, value, code]) => {
  await expect(run(open(database.url), sql, [value])).rejects.toMatchObject({ code });
});

it.runIf(onMysql)('gives VALUE_REJECTED for what an index on an expression cannot hold', async () => {
  const source = open(database.url);
  await run(source, 'create table visit (rooms json, key ((cast(rooms as unsigned array))))');
  for (const rooms of ['[-1]', '["a"]'])
    await expect(run(source, 'insert into visit values (?)', [rooms])).rejects.toMatchObject({
      code: 'VALUE_REJECTED',
    });
});

it("passes on the server's reason for ending an idle transaction", async () => {
  const mapper = defineMapper('m', {
    hurry: update('set wait_timeout = 1'),
    me: selectOne('select connection_id() as id'),
  });
  const dataSource = open(database.url);
  const db = await createSessionFactory({ dataSource, mappers: [mapper] });
  const admin = open(database.url);
  const isThere = 'select count(*) from information_schema.processlist where id = ?';
  const error = await db.transactions
    .run(async () => {
      const { id } = await db.selectOne('m.me');
      await db.update('m.hurry');
      await vi.waitFor(async () => expect(await cell(admin, isThere, [id])).toBe(0), patience);
      await sleep(50);
    })
    .catch((thrown) => thrown);
  await db.close();
  expect(error.message).toMatch(onMysql ? /inactivity/ : /connection was lost/);
});
