import { join } from 'node:path';
import { numbersUpTo } from '@tybatis/testing';
import fc from 'fast-check';
import { createSessionFactory } from 'tybatis';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { count, emptyDatabase, engines } from '../batching/database.js';

const joined = 'orders o left join item i on i.order_id = o.id';
const columns = 'o.id, o.code, o.total, o.day, i.item_id, i.price';

const flat = [
  'select * from orders order by id desc; -- done',
  'select id, #{n} as n from orders where total >= #{n} order by abs(total - #{n}), id -- nearest',
  'select distinct total from orders order by total',
  'select total + 1 as t, count(*) as n from orders group by t having n > #{n} order by t',
  'select count(*), max(id) from orders',
  `select o.*, p.* from orders o join orders p on p.total = o.total order by o.id, p.id`,
  `select distinct o.total, p.total from orders o join orders p on p.id > o.id order by 1, 2`,
  'select id, id from orders union select order_id, price from item where price > #{n} order by 1, 2',
  'with recursive n (v) as (select 1 union all select v + 1 from n where v < 7) select v from n order by v',
  'select id, rank() over (order by total) as place from orders order by id',
];
const flatByEngine = {
  mysql: [
    '(select id from orders order by id desc)',
    'select sql_calc_found_rows distinct total from orders order by total for update',
    'select id from orders force index for order by (primary) order by id lock in share mode',
    '(select id from orders order by id limit 3) union all (select item_id from item) order by id',
  ],
  sqlite: ['select total + 1 as t, id from orders where t > #{n} order by t desc nulls first, id'],
};

const parents = [
  `select ${columns} from ${joined} order by o.id desc, i.item_id`,
  `select ${columns} from ${joined} where o.total >= #{n} order by o.total desc, o.id, i.item_id;`,
  `select ${columns} from ${joined} where i.price > #{n} or o.total = 1 order by i.price desc, i.item_id, o.id`,
  `select ${columns} from ${joined} where price is null order by 3, 1`,
  `select ${columns}, i.price * 2 twice from ${joined} order by twice, item_id, id`,
  `select ${columns}, i.price * 2 as twice from ${joined} order by abs(twice - #{n}), i.item_id, o.id`,
  `select ${columns}, 0 - o.id as order_id from ${joined} order by order_id + 0, o.id, i.item_id`,
  `select o.*, i.*, p.* from ${joined} left join orders p on p.id = i.price order by p.id, o.id, i.item_id`,
  `select * from orders o join item i on i.order_id = o.id order by i.item_id desc`,
  `select ${columns} from orders o right join item i on i.order_id = o.id order by i.price, i.item_id`,
  `select ${columns} from (select * from orders order by total desc, id limit 6) o left join item i on i.item_id = o.id`,
  `select distinct ${columns} from ${joined} order by o.day, o.id, i.item_id`,
  `select ${columns}, count(*) over () as n from ${joined} order by o.total, o.id, i.item_id`,
  `select ${columns}, count(*) as n from ${joined} group by ${columns} having n > 0 order by sum(i.price), 1, 5`,
  `select ${columns} from ${joined} union all select ${columns} from ${joined} where o.total = #{n} order by price, 1, 5`,
  `with big as (select * from item where price >= #{n})
    select ${columns} from orders o left join big i on i.order_id = o.id order by o.total, o.id, i.item_id`,
];
const parentsByEngine = {
  mysql: [
    `select ${columns} from ${joined} order by o.id, i.item_id for update`,
    `select ${columns} from ${joined} union select ${columns} from ${joined} order by 0 - id, item_id`,
  ],
  sqlite: [
    `select ${columns}, i.price + 1 as more from ${joined} where more > 1 order by 1, 5`,
    `select ${columns} from ${joined} order by i.price desc nulls first, i.item_id, o.id`,
  ],
};
const parentMaps = ['byId', 'byCode', 'byPair', 'byAll', 'byKind', 'byChildKind'];

const small = fc.integer({ min: 0, max: 3 });
const code = fc.oneof(
  fc.constant(['a', 'b', 'c', 'd']),
  fc.constant(['a', 'A', 'a ', 'b']),
  fc.constant(['a', 'b', null]),
);
const orders = code.chain((codes) =>
  fc.array(fc.tuple(fc.constantFrom(...codes), small, fc.constantFrom('2024-01-01', '2024-01-02', null)), {
    maxLength: 9,
    size: 'max',
  }),
);
const items = fc.array(fc.tuple(fc.integer({ min: 1, max: 7 }), small), { maxLength: 20, size: 'max' });
const request = fc.record({ page: fc.integer({ min: 1, max: 3 }), pageSize: fc.integer({ min: 1, max: 4 }) });
const numbered = (rows) => rows.map((row, index) => [index + 1, ...row]);

describe.each(engines)('on %s', (engine) => {
  let database, db;
  let sent = [];

  beforeAll(async () => {
    database = await emptyDatabase(engine);
    const collation = engine === 'mysql' ? 'utf8mb4_general_ci' : 'nocase';
    await database.run(
      `create table orders (id bigint primary key, code varchar(8) collate ${collation}, total int, day date)`,
    );
    await database.run('create table item (item_id int primary key, order_id bigint, price int)');
    await database.run('create index item_order on item (order_id)');
    db = await createSessionFactory({
      name: engine,
      dataSource: database.dataSource,
      mappers: [join(import.meta.dirname, 'shop.xml')],
      settings: { substitution: 'raw' },
      onStatement: (event) => sent.push(event),
    });
  });

  afterAll(async () => {
    await db.close();
    await database.drop();
  });

  async function expectSlice(id, sql, { page, pageSize }, n = 1) {
    const all = await db.selectList(`shop.${id}`, { sql, n });
    sent = [];
    const items = all.slice((page - 1) * pageSize, page * pageSize);
    const found = await db.selectPage(`shop.${id}`, { sql, n }, { page, pageSize });
    expect(found, `${id}: ${sql}`).toEqual({ items, total: all.length, page, pageSize });
  }

  function checkOnRandomData(numRuns, cases) {
    const property = fc.asyncProperty(orders, items, request, small, async (orderRows, itemRows, wanted, n) => {
      await database.fill('orders', numbered(orderRows));
      await database.fill('item', numbered(itemRows));
      for (const [id, sql] of cases) await expectSlice(id, sql, wanted, n);
    });
    return fc.assert(property, { seed: 3, numRuns, endOnFailure: true });
  }

  test('a page of rows is a slice of the list', { timeout: 120_000 }, async () => {
    const statements = [...flat, ...flatByEngine[engine]];
    await checkOnRandomData(
      5,
      statements.map((sql) => ['flat', sql]),
    );
  });

  test.for(parentMaps)('a page of parents is a slice of the list, %s', { timeout: 120_000 }, async (id) => {
    await checkOnRandomData(
      3,
      [...parents, ...parentsByEngine[engine]].map((sql) => [id, sql]),
    );
  });

  describe('with many rows', () => {
    beforeAll(async () => {
      await database.fill(
        'orders',
        count(1200).map((id) => [id, `c${id}`, id % 7, null]),
      );
      // The last order has so many items that a first look at the rows sees no other.
      await database.fill(
        'item',
        count(2600).map((id) => [id, Math.min(Math.ceil(id / 2), 1200), 1]),
      );
    });

    test.for([
      ['flat', 'select * from orders order by id', 2],
      ['nested', 'select * from orders order by id', 3],
      ['byId', `select ${columns} from ${joined} order by o.id, i.item_id`, 4],
      ['byId', `select ${columns} from ${joined} order by o.total, o.id, i.item_id`, 4],
      ['byCode', `select ${columns} from ${joined} order by o.code, i.item_id`, 4],
      ['byKind', `select ${columns} from ${joined} order by o.id, i.item_id`, 4],
      ['byId', `select ${columns} from ${joined} order by i.item_id desc`, 5],
    ])('%s reads only its page: %s', async ([id, sql, statements]) => {
      await expectSlice(id, sql, { page: 2, pageSize: 5 });
      expect(sent).toHaveLength(statements);
      expect(Math.max(...sent.map(({ rows }) => rows))).toBeLessThanOrEqual(10);
    });

    test.for([
      ['byId', `select ${columns} from ${joined}`],
      ['byId', `select ${columns}, count(*) over () n from ${joined} order by o.id, i.item_id`],
      ['flat', 'select * from orders order by id desc limit 8'],
      ['flat', 'select id from orders except select total from orders order by 1'],
    ])('%s is run once, as written: %s', async ([id, sql]) => {
      await expectSlice(id, sql, { page: 2, pageSize: 5 });
      expect(sent.map((event) => event.sql)).toEqual([sql]);
    });

    test('other calls of a transaction wait for a page that reads all the rows', async () => {
      const page = (number) =>
        db.selectPage('shop.byId', { sql: `select ${columns} from ${joined}` }, { page: number, pageSize: 2 });
      const other = () => db.selectList('shop.flat', { sql: 'select 1 as one' });
      const together = await db.transactions.run(() => Promise.all([page(1), other(), page(2)]));
      expect(together).toEqual([await page(1), [{ one: 1 }], await page(2)]);
    });

    test.for(['flat', 'byId'])('every statement for a page of %s has the hints', async (id) => {
      const hints = '/*+ MAX_EXECUTION_TIME(60000) */';
      const sql = `select ${hints} distinct ${columns} from ${joined} order by o.total, o.id, i.item_id`;
      await expectSlice(id, sql, { page: 2, pageSize: 5 });
      expect(sent.length).toBeGreaterThan(1);
      for (const event of sent) expect(event.sql).toMatch(/^(?:with .*\) )?select \/\*\+ MAX_EXECUTION_TIME/);
    });

    test('left joins that only add children are not counted', async () => {
      await expectSlice('byId', `select ${columns} from ${joined} where o.total > #{n} order by o.id, i.item_id`, {
        page: 1,
        pageSize: 5,
      });
      expect(sent.filter(({ sql }) => sql.includes('distinct')).map(({ sql }) => sql.includes('join'))).toEqual([
        false,
        false,
      ]);
    });

    test('parents that tie are on exactly one page each', async () => {
      const sql = `select ${columns} from ${joined} order by o.total`;
      const pages = await Promise.all(
        count(12).map((page) => db.selectPage('shop.byId', { sql }, { page, pageSize: 100 })),
      );
      expect(pages.flatMap((page) => page.items.map(({ id }) => id)).sort((a, b) => a - b)).toEqual(count(1200));
    });

    test('a page of very many composite keys stays in order', async () => {
      await expectSlice('byPair', `select ${columns} from ${joined} order by o.total, o.id desc, i.item_id`, {
        page: 1,
        pageSize: 1100,
      });
      expect(sent).toHaveLength(6);
    });
  });

  test('ids that a number cannot tell apart are different parents', async () => {
    const ids = [9007199254740992n, 9007199254740993n, 9007199254740994n];
    await database.fill(
      'orders',
      ids.map((id) => [id, 'a', 1, null]),
    );
    await database.fill(
      'item',
      ids.map((id, index) => [index, id, 1]),
    );
    await expectSlice('byId', `select ${columns} from ${joined} order by o.id`, { page: 2, pageSize: 1 });
    await expectSlice('byId', `select o.id + 0 as id, i.item_id from ${joined} order by 1`, { page: 2, pageSize: 1 });
  });

  describe.runIf(engine === 'mysql')('what a rewrite would get wrong', () => {
    beforeAll(async () => {
      await database.run(
        'create table rower (id int primary key, lane bit(8), motto text, at timestamp null, doc json)',
      );
      await database.run(`insert into rower select n, n, concat(repeat('pull ', 250), n), '2025-03-01 20:00',
        json_array(repeat('m', if(n = 3, 400000, 1))) from ${numbersUpTo(6)}`);
    });
    const pairs = 'p.id as item_id from rower r join rower p on p.id <= r.id';

    test.for([
      ['flat', 'select @place := @place + 1 as place from rower, (select @place := 0) start order by id'],
      ['flat', "select distinct 'open' as state from rower"],
      ['flat', 'select (select max(r.id)) as last from rower r'],
      ['flat', "select /*+ SET_VAR(time_zone = '+09:00') */ id from rower where day(at) = 2 order by id"],
      ['byId', `select r.id, ${pairs} order by #{n} desc, p.id`],
      ['byId', `select r.lane as id, ${pairs} order by r.id, p.id`],
      ['byId', `select r.motto as id, ${pairs} order by r.id, p.id`],
      ['byIdWithAll', 'select r.id, r.doc, r.id as item_id from rower r'],
    ])('%s: %s', ([id, sql]) => expectSlice(id, sql, { page: 2, pageSize: 2 }));
  });

  test('values keep their types when all the rows are read', async () => {
    await database.run(`create table kinds (id int, item_id int, d decimal(8, 2), f float, at datetime(3), j json, b blob,
      big bigint, flag bit(1), bits bit(9))`);
    await database.run(
      `insert into kinds values (1, 1, 1.5, 0.1, '2024-01-02 03:04:05.678', '{"a": 1}', x'00ff', 5, 1, 3)`,
    );
    for (const sql of [
      'select * from kinds',
      'select * from kinds union all select * from kinds',
      'select distinct *, count(*) over () n from kinds',
    ]) {
      await expectSlice('byIdWithAll', sql, { page: 1, pageSize: 1 });
    }
  });

  test.for([
    ['select 1; select 2', { page: 1, pageSize: 1 }, 'several statements'],
    ['delete from orders', { page: 1, pageSize: 1 }, 'not a SELECT'],
    ['select 1', { page: 0, pageSize: 1 }, 'page must be'],
    ['select 1', { page: '1', pageSize: 1 }, 'page must be'],
    ['select 1', { page: 1, pageSize: 1.5 }, 'pageSize must be'],
    ['select 1', { page: 2 ** 40, pageSize: 2 ** 40 }, '2^53'],
  ])('%s with %j is refused', async ([sql, wanted, reason]) => {
    sent = [];
    await expect(db.selectPage('shop.flat', { sql }, wanted)).rejects.toMatchObject({
      code: 'INVALID_ARGUMENT',
      statement: 'shop.flat',
      message: expect.stringContaining(reason),
    });
    expect(sent).toEqual([]);
  });
});
