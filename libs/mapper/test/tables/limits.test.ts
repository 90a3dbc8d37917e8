import { scratchDatabase, startTestServer } from '@tybatis/testing';
import { createSessionFactory, defineMapper, tableMethods } from 'tybatis';
import { mysql } from 'tybatis/mysql';
import { describe, expect, onTestFinished, test } from 'vitest';
import { byId, tablesOn, times } from './notes.js';

test("rows are split to fit the server's packet, by their size as a type handler writes them", async () => {
  const server = await startTestServer({ args: ['--max-allowed-packet=65536'] });
  onTestFinished(() => server.stop());
  const { url } = await scratchDatabase('create table doc (id int primary key, data mediumtext)', server.url);
  const columns = { id: 'id', data: { column: 'data', typeHandler: 'json' } };
  const mapper = defineMapper('docs', tableMethods({ table: 'doc', key: 'id', columns }));
  await using db = await createSessionFactory({ dataSource: mysql(url), mappers: [mapper] });
  const docs = db.getMapper(mapper);
  const make = (count, text) => times(count, (at) => ({ id: at + 1, data: [text.repeat(at % 50 === 7 ? 9000 : 100)] }));

  expect(await docs.insertMany(make(200, '\\'))).toBe(200);
  expect(await docs.updateMany(make(200, "'"))).toBe(200);
  expect(await docs.upsert(make(300, '😀'))).toBe(300);
  const tooLong = [...make(300, 'a'), { id: 1, data: ['a'.repeat(70_000)] }];
  await expect(docs.updateMany(tooLong)).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED' });
  expect(await docs.selectList()).toEqual(make(300, '😀'));
});

describe('on SQLite, whose limit is the lowest', () => {
  const open = tablesOn('sqlite');

  test('the rows of a wide table are split to fit the limit on placeholders', async () => {
    const names = times(200, (at) => `n${at}`);
    const { rows } = await open({
      create: `create table wide (id int primary key, ${names.join(' int, ')} int)`,
      table: { table: 'wide', key: 'id', columns: Object.fromEntries(['id', ...names].map((name) => [name, name])) },
    });
    const make = (value) =>
      times(170, (at) => ({ id: at + 1, ...Object.fromEntries(names.map((name) => [name, value + at])) }));
    expect(await rows.insertMany(make(1))).toBe(170);
    expect(await rows.updateMany(make(2))).toBe(170);
    expect(await rows.selectList(byId)).toEqual(make(2));
  });
});
