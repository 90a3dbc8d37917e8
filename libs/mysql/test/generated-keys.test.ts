import { onMysql } from '@tybatis/testing';
import { expect, it } from 'vitest';
import { database, open, run } from './support.js';

async function keysOn(table) {
  const source = open((await database(`create table hive (${table})`)).url);
  return async (rest) => (await run(source, `insert ${rest}`, [], { wantsKeys: true })).generatedKeys;
}

it('gives the keys of an invisible column, unless the insert may have given them', async () => {
  const keys = await keysOn('id int invisible auto_increment primary key, label text');
  expect(await keys("into hive (label) values ('a'), ('b')")).toEqual([1, 2]);
  expect(await keys("into hive values ('c'), ('d')")).toEqual([3, 4]);
  expect(await keys("into hive (id, label) values (null, 'e'), (9, 'f')")).toEqual([]);
});

it.skipIf(onMysql)('gives the keys that RETURNING lists, unless it left a row out', async () => {
  const keys = await keysOn('id bigint auto_increment primary key, label char(1) unique');
  expect(await keys("into hive (label) values ('a') returning label, id")).toEqual([1]);
  expect(await keys("into hive values (null, 'b'), (9007199254740993, 'c') returning *")).toEqual([
    2,
    '9007199254740993',
  ]);
  expect(await keys("ignore into hive (label) values ('a'), ('d') returning id")).toEqual([]);
  expect(await keys("into hive (label) values ('e') returning id + 1")).toEqual([]);
});
