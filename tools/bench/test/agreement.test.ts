import { scratchDatabase, scratchPostgres, sharedRedisUrl, type ScratchDatabase } from '@tybatis/testing';
import { afterAll, beforeAll, expect, test } from 'vitest';
import * as byHandOnPostgres from '../src/contenders/by-hand-postgres.js';
import * as byHand from '../src/contenders/by-hand.js';
import type { Contender } from '../src/contenders/contender.js';
import * as tybatis from '../src/contenders/tybatis.js';
import { createPostgresShop, createShop } from '../src/database.js';
import { standingsOf } from '../src/harness/race.js';
import { fromBench } from '../src/paths.js';
import { answerOf } from '../src/worker/jobs.js';

let database: ScratchDatabase;
let baseline: Contender;
let others: Contender[];

beforeAll(async () => {
  database = await scratchDatabase();
  await createShop(database, { products: 500, customers: 20 });
  const setting = { databaseUrl: database.url, redisUrl: await sharedRedisUrl(), mappers: fromBench('mappers') };
  const opens = [
    byHand.openPrepared,
    byHand.openText,
    byHand.openPipelined,
    tybatis.open,
    tybatis.openUnbatched,
    tybatis.openCached,
  ];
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

test.each([
  ['insert', 150],
  ['sell', 1],
] as const)('they write the same rows in %s', async (kind, count) => {
  const tables = [];
  for (const contender of [baseline, ...others].filter((one) => kind in one)) {
    await database.query('truncate movement');
    await answerOf(contender, { kind, size: 150 });
    tables.push(await database.query('select * from movement order by id'));
  }
  expect(tables[0]).toHaveLength(count);
  expect(tables).toEqual(Array(4).fill(tables[0]));
});

test('on PostgreSQL they give what they give on MySQL', async () => {
  const postgres = await scratchPostgres();
  await createPostgresShop(postgres, { products: 500, customers: 0 });
  const setting = { databaseUrl: postgres.url, redisUrl: '', mappers: fromBench('mappers') };
  const contenders = [await byHandOnPostgres.open(setting), await tybatis.open(setting)];
  try {
    for (const kind of ['byKey', 'rows'] as const) {
      const expected = await answerOf(baseline, { kind, size: 20 });
      for (const contender of contenders) expect(await answerOf(contender, { kind, size: 20 })).toBe(expected);
    }
  } finally {
    await Promise.all(contenders.map((contender) => contender.close()));
    await postgres.drop();
  }
});

test('the cheaper way by hand is the baseline, even where a library is cheaper still', () => {
  const runners = ['prepared', 'text', 'library'].map((name) => ({ name }));
  const samples = [40, 20, 10].map((cpu) => [{ cpu, wall: 100 }]);
  expect(standingsOf(runners, samples, 2).map(({ name, ratios }) => [name, ratios.cpu.median])).toEqual([
    ['text', 1],
    ['prepared', 2],
    ['library', 0.5],
  ]);
});
