import { scratchDatabase, sharedRedisUrl, type ScratchDatabase } from '@tybatis/testing';
import { afterAll, beforeAll, expect, test } from 'vitest';
import * as byHand from '../src/contenders/by-hand.js';
import type { Contender } from '../src/contenders/contender.js';
import * as tybatis from '../src/contenders/tybatis.js';
import { createShop } from '../src/database.js';
import { fromBench } from '../src/paths.js';
import { answerOf } from '../src/worker/jobs.js';

let database: ScratchDatabase;
let baseline: Contender;
let others: Contender[];

beforeAll(async () => {
  database = await scratchDatabase();
  await createShop(database, { products: 500, customers: 20 });
  const setting = { databaseUrl: database.url, redisUrl: await sharedRedisUrl(), mappers: fromBench('mappers') };
  const opens = [byHand.open, byHand.openPipelined, tybatis.open, tybatis.openUnbatched, tybatis.openCached];
  [baseline, ...others] = await Promise.all(opens.map((open) => open(setting)));
});

afterAll(async () => {
  await Promise.all([baseline, ...others].map((contender) => contender.close()));
  await database.drop();
});

test.each([
  ['byKey', 'SKU-100001'],
  ['rows', 'SKU-100020'],
  ['search', 'green tea'],
  ['graph', '"id":180'],
  ['nested', '"id":180'],
] as const)('the contenders that need no peers agree on %s', async (kind, part) => {
  const expected = await answerOf(baseline, { kind, size: 20 });
  expect(expected).toContain(part);
  for (const other of others.filter((contender) => kind in contender)) {
    expect(await answerOf(other, { kind, size: 20 })).toBe(expected);
  }
});

test('they insert the same rows', async () => {
  const tables = [];
  for (const contender of [baseline, ...others].filter(({ insert }) => insert)) {
    await database.query('truncate movement');
    await answerOf(contender, { kind: 'insert', size: 150 });
    tables.push(await database.query('select * from movement order by id'));
  }
  expect(tables[0]).toHaveLength(150);
  expect(tables).toEqual([tables[0], tables[0], tables[0]]);
});
