import { numbersUpTo } from '@tybatis/testing';
import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { TybatisError } from '../../src/base/tybatis-error.js';
import { sendBatch } from '../../src/execute/nested/send-batch.js';
import { count, emptyDatabase, engines } from './database.js';
import { dialects } from '../support/dialects.js';

const wide = [9007199254740992n, 9007199254740993n];
const words = ['eel', 'EEL', 'eel ', 'éel', 'ray', '1', '01', '1.0', '2', ''];

const small = fc.integer({ min: 0, max: 4 });
const word = fc.constantFrom(...words);
const orNull = (arbitrary) => fc.option(arbitrary, { freq: 8 });
const anyKey = orNull(fc.oneof(small, word, fc.constantFrom(...wide, 1.5, true)));
const serial = fc.constantFrom(...wide, 1n, 2n);

const [once, twice] = [(key) => fc.tuple(key), (key) => key.map((value) => [value, value])];

/** The SQL, its values, and the most queries that any number of them may take. */
const shapes = [
  ['select id, grams from fish where tank = ? order by id', once(small), 1],
  ['select * from fish where ? = tank order by 1 desc;', once(small), 1],
  [
    'select id + 1 /* one more */ from fish f where (f.tank = ? and grams between 1 and 3) order by id -- x',
    once(small),
    1,
  ],
  ['select id from fish where code = ? and tank = ? and exact = ? order by id', fc.tuple(word, small, word), 1],
  ['select id from fish where tank = ? order by id', once(anyKey), 2],
  ['select id, code from fish where code = ? order by id desc', once(word), 1],
  ['select id from fish where exact = ? order by id', once(word), 1],
  ['select id from fish where code = ? order by id', once(small), 2],
  ['select id from fish where code = ? order by id', once(anyKey), 2],
  ['select id, serial from fish where serial = ? order by id', once(fc.oneof(serial, serial.map(String))), 2],
  ['select id from fish where tank = ? and grams = ? order by id', fc.tuple(small, small), 1],
  ['select id from fish where tank = ? and code = ? order by id', fc.tuple(orNull(small), orNull(word)), 1],
  ['select id from fish where tank = ? or grams = ? order by id', twice(small), 1],
  ['select id from fish where tank = ? and grams > 2 or tank is null order by id', once(small), 1],
  ['select id from fish where not tank = ? order by id', once(small), 1],
  ['select id from fish where grams between 1 and tank = ? order by id', once(small), 1],
  [
    'select id from fish where case when grams > 1 and tank = ? and id > 0 then 0 else 1 end order by id',
    once(small),
    1,
  ],
  ['select id from fish where grams > ? order by grams, id', once(small), 1],
  ['select id, ? as mark from fish where tank = ? and grams < ? order by id', small.map((key) => ['x', key, 3]), 1],
  ['select f.*, t.* from fish f join tag t on t.fish = f.id where t.label = ? order by f.id, t.id', once(small), 1],
  ['select f.id from fish f join tag t on t.fish = f.id and t.label = ? order by f.id, t.id', once(small), 1],
  ['select f.id from fish f left join tag t on t.fish = f.id where t.label = ? order by f.id, t.id', once(small), 1],
  [
    'select id, (select count(*) from tag where fish = f.id) n from fish f where tank = ? order by n, id',
    once(small),
    1,
  ],
  ['select (select max(price) from (select grams as price from fish) p) from fish where tank = ?', once(small)],
  ['select (select max(grams)) from fish where tank = ?', once(small)],
  [
    'with big as (select * from fish order by id limit 9) select id from big where tank = ? order by id',
    once(small),
    1,
  ],
  ['select distinct grams from fish where tank = ? order by grams', once(small), 1],
  ['select grams, count(*) as n from fish where tank = ? group by 1 having n > 1 order by 1', once(small), 1],
  ['select count(*), sum(grams), max(id), avg(grams) from fish where tank = ?', once(small), 2],
  [
    'select grams as tank, count(*) from fish f where f.tank = ? group by grams having tank > 1 order by 1',
    once(small),
  ],
  ['select count(*) from fish where code = ?', once(small)],
  ['select count(*) from fish where code = ?', once(word)],
  ['select distinct grams from fish where code = ? order by grams', once(anyKey)],
  ['select f.id from fish f left join tag t on t.fish = f.id and t.label = ? order by f.id, t.id', once(small)],
  ['select id from fish where tank = ? order by id limit 1', once(small)],
  ['select id, row_number() over (order by id) from fish where tank = ? order by id', once(small)],
  ['select id from fish where id in (select fish from tag where label = ?) order by id', once(small)],
  ['select id from fish where tank = ? union select id from fish where grams = ? order by 1', twice(small)],
];

const fish = fc.array(fc.tuple(orNull(small), small, orNull(word), orNull(word), orNull(serial)), {
  maxLength: 30,
  size: 'max',
});
const tags = fc.array(fc.tuple(fc.integer({ min: 1, max: 12 }), small), { maxLength: 20, size: 'max' });
const numbered = (rows) => rows.map((row, index) => [index + 1, ...row]);

function shown({ resultSets: [{ columns, rows }] }) {
  return {
    labels: columns.map(({ label }) => label),
    rows: rows.map((row) => row.map((cell, at) => (cell === null ? null : (columns[at].decode?.(cell) ?? cell)))),
  };
}

describe.each(engines)('on %s', (engine) => {
  let database;

  beforeAll(async () => {
    database = await emptyDatabase(engine);
    const [loose, exact] = engine === 'mysql' ? ['utf8mb4_general_ci', 'utf8mb4_bin'] : ['nocase', 'rtrim'];
    await database.run(`create table fish (id int primary key, tank int, grams int,
      code varchar(8) collate ${loose}, exact varchar(8) collate ${exact}, serial bigint)`);
    await database.run('create index fish_tank on fish (tank)');
    await database.run('create index fish_code on fish (code)');
    await database.run('create table tag (id int primary key, fish int, label int)');
  });

  afterAll(async () => {
    await database.dataSource.close();
    await database.drop();
  });

  async function batched(sql, keys, statement = { kind: 'select' }) {
    const sent = [];
    const send = (_, bound) => {
      sent.push(bound);
      return database.run(bound.sql, bound.values);
    };
    const bounds = keys.map((values) => ({ sql, values, outputs: undefined }));
    return { outcomes: await sendBatch(statement, bounds, { dialect: dialects[engine], send }), sent };
  }

  async function expectSameAsAlone(sql, keys) {
    const { outcomes, sent } = await batched(sql, keys);
    const alone = await Promise.all(keys.map((values) => database.run(sql, values)));
    expect(outcomes.map(shown), sql).toEqual(alone.map(shown));
    return { outcomes, alone, sent };
  }

  test('every key gets the rows that it would get alone', { timeout: 120_000 }, async () => {
    const distinctKeys = ([, key]) => fc.uniqueArray(key, { minLength: 2, maxLength: 5, selector: fc.stringify });
    await fc.assert(
      fc.asyncProperty(fish, tags, fc.tuple(...shapes.map(distinctKeys)), async (fishRows, tagRows, keys) => {
        await database.fill('fish', numbered(fishRows));
        await database.fill('tag', numbered(tagRows));
        for (const [index, [sql, , mostQueries = keys[index].length + 1]] of shapes.entries()) {
          const { sent } = await expectSameAsAlone(sql, keys[index]);
          expect(sent.length, sql).toBeLessThanOrEqual(mostQueries);
        }
      }),
      { seed: 7, numRuns: 8, endOnFailure: true },
    );
  });

  describe('with many rows', () => {
    beforeAll(() =>
      database.fill(
        'fish',
        count(2500).map((id) => [id, id % 500, id % 3, `c${id % 500}`, null, null]),
      ),
    );

    test.for([
      ['without ORDER BY', 'select id, code from fish where tank = ?'],
      ['among ties', 'select id, code from fish where tank = ? order by grams desc'],
    ])('rows keep their order %s', async ([, sql]) => {
      const { sent } = await expectSameAsAlone(
        sql,
        count(200).map((key) => [key]),
      );
      expect(sent).toHaveLength(1);
    });

    test.for([
      ['an integer', 'select exact from fish where tank = ?', (key) => [key], 'fish_tank'],
      ['a text', 'select exact from fish where code = ?', (key) => [`c${key}`], 'fish_code'],
      ['a mixed', 'select exact from fish where code = ? and grams = ?', (key) => [`C${key}`, key % 3], 'fish_code'],
      ['a composite', 'select exact from fish where tank = ? and grams = ?', (key) => [key, key % 3], 'fish_tank'],
    ])('%s key uses its index', async ([, sql, valuesOf, index]) => {
      const { sent } = await expectSameAsAlone(sql, count(40).map(valuesOf));
      expect(sent).toHaveLength(1);
      const explain = engine === 'mysql' ? 'explain' : 'explain query plan';
      const { labels, rows } = shown(await database.run(`${explain} ${sent[0].sql}`, sent[0].values));
      expect(String(rows.map((row) => row[labels.indexOf(engine === 'mysql' ? 'key' : 'detail')]))).toContain(index);
    });

    test('more keys than placeholders go in chunks that share their text and columns', async () => {
      const { outcomes, sent } = await batched(
        'select id from fish where id = ?',
        count(70_000).map((key) => [key]),
      );
      expect(sent).toHaveLength(70);
      expect(new Set(sent.map(({ sql }) => sql)).size).toBe(1);
      expect(new Set(outcomes.map(({ resultSets }) => resultSets[0].columns)).size).toBe(1);
      expect(outcomes.map((outcome) => shown(outcome).rows[0]?.[0])).toEqual([...count(2500), ...Array(67_500)]);
    });

    test('text keys go in chunks too', async () => {
      const { sent } = await expectSameAsAlone(
        'select id from fish where code = ? order by id',
        count(600).map((key) => [`C${key}`]),
      );
      expect(sent).toHaveLength(3);
    });
  });

  test.runIf(engine === 'mysql')('many keys use the index even when the statistics are stale', async () => {
    await database.run('create table loaded (id int primary key, k int, note int, key by_k (k)) stats_auto_recalc = 0');
    await database.run(`insert into loaded select n, n % 4000, 0 from ${numbersUpTo(20_000)}`);
    const { sent } = await batched(
      'select note from loaded where k = ?',
      count(200).map((key) => [key]),
    );
    const { labels, rows } = shown(await database.run(`explain ${sent[0].sql}`, sent[0].values));
    expect(rows[0][labels.indexOf('key')]).toBe('by_k');
  });

  test('columns keep their names and kinds', async () => {
    const special = engine === 'mysql' ? "e enum('b', 'a'), flag bit(1)" : 'e text, flag boolean';
    await database.run(`create table kinds (id int, d decimal(8, 2), f float, at datetime(3), day date, j json,
      b blob, tiny tinyint(1), big bigint, ${special})`);
    await database.run(
      `insert into kinds values (1, 1.5, 0.1, '2024-01-02 03:04:05.678', '2024-01-02', '{"a": 1}', x'00ff', 2, 5, 'a', 1)`,
    );
    const described = ({ resultSets }) =>
      resultSets[0].columns.map(({ label, name, kind }) => [label, name ?? label, kind]);
    for (const order of ['', 'order by d']) {
      const { outcomes, alone, sent } = await expectSameAsAlone(
        `select k.*, id + 1, d as price from kinds k where id = ? ${order}`,
        [[1], [2]],
      );
      expect(sent).toHaveLength(1);
      expect(described(outcomes[0])).toEqual(described(alone[0]));
    }
  });

  test('a column that does not hold integers is found out once', async () => {
    await database.fill('fish', [[1, 1, 1, '1', null, null]]);
    const statement = { kind: 'select' };
    const run = () => batched('select id from fish where code = ?', [[1], [2]], statement);
    expect((await run()).sent).toHaveLength(2);
    expect((await run()).sent).toHaveLength(1);
  });

  test('a select that changes data is never batched', async () => {
    const { sent } = await batched('select id from fish where id = ?', [[1], [2]], {
      kind: 'select',
      affectData: true,
    });
    expect(sent.map(({ values }) => values)).toEqual([[1], [2]]);
  });

  test("a broken statement fails with the error of its author's SQL", async () => {
    const sql = 'select id from fish where id = ? order by id, ,';
    const alone = await database.run(sql, [1]).catch((error) => error);
    await expect(batched(sql, [[1], [2]])).rejects.toThrow(alone.message);
  });
});

test('a server without uuid_short() still gets batches', async () => {
  const sent = [];
  const send = async (_, { sql }) => {
    sent.push(sql);
    if (sql.includes('uuid_short')) throw new TybatisError('SQL_FAILED', 'FUNCTION uuid_short does not exist');
    return { resultSets: [{ columns: [{ kind: 'text' }, { kind: 'integer' }], rows: [['eel', 2]] }] };
  };
  const bounds = count(3).map((key) => ({ sql: 'select a from t where k = ? order by a', values: [key] }));
  const statement = { kind: 'select' };
  for (const queries of [2, 3]) {
    const outcomes = await sendBatch(statement, bounds, { dialect: dialects.mysql, send });
    expect(outcomes.map(({ resultSets }) => resultSets[0].rows)).toEqual([[], [['eel']], []]);
    expect(sent).toHaveLength(queries);
  }
});

test('what cannot be batched runs a few at a time, and stops at a failure', async () => {
  const counts = { started: 0, running: 0, most: 0 };
  const send = async (_, { values }) => {
    counts.started += 1;
    counts.most = Math.max(counts.most, (counts.running += 1));
    await new Promise(setImmediate);
    counts.running -= 1;
    if (values[0] === 10) throw new Error('the tenth');
  };
  const bounds = count(100).map((key) => ({ sql: 'select id from t where k = ? limit 1', values: [key] }));
  await expect(sendBatch({ kind: 'select' }, bounds, { dialect: dialects.mysql, send })).rejects.toThrow('the tenth');
  expect(counts).toEqual({ started: 13, running: 0, most: 4 });
});
