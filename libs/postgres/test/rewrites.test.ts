import { scratchPostgres } from '@tybatis/testing';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { factory, open } from './support.js';

let database;
beforeAll(async () => {
  database = await scratchPostgres(`create extension citext;
    create table box (id int primary key, tag uuid unique, code char(4), word citext, labels text[]);
    insert into box select n, md5(n::text)::uuid, 'c' || n, 'W' || n, array['l' || n % 2] from generate_series(1, 7) n;
    create table toy (id int primary key, box_id int, box_tag uuid, code char(6), word citext, labels text[], made timestamptz, doc jsonb);
    insert into toy select n, b.id, b.tag, b.code, lower(b.word), b.labels, now() - n * interval '1 day', jsonb_build_object('k' || n % 2, n)
      from generate_series(1, 20) n join box b on b.id = n % 6`);
});
afterAll(() => database.drop());

test.each([
  ['id', 'select id from toy where box_id = #{k} order by id', true],
  ['tag', 'select id from toy where box_tag = #{k} order by id desc', true],
  ['code', 'select id from toy where code = #{k} order by id', true],
  ['word', 'select id from toy where word = #{k}::citext order by id', true],
  ['labels', 'select id from toy where labels @> #{k} order by id', true],
  [
    'id',
    "select id from toy where labels && array['l0', 'l1'] and box_id = #{k} and word ilike 'w%' order by id",
    true,
  ],
  [
    'id',
    "select id::text from toy where box_id = #{k} and doc ?? 'k1' and made at time zone 'UTC' > now() - interval '9 days' order by 1",
    true,
  ],
  ['id', 'select count(*) from toy where box_id = #{k}', true],
  ['id', 'select unnest(labels) from toy where box_id = #{k} order by id', false],
  ['id', 'select distinct on (code) id from toy where box_id = #{k} order by code, id', false],
  ['id', 'select id from toy where box_id = #{k} order by id offset 1', false],
])('by %s, a batch of %s gives what each select would', async (column, sql, isBatched) => {
  const { db, sent } = await factory(
    open(database.url),
    `<resultMap id="box" type="map"><id property="id" column="id"/><collection property="toys" column="${column === 'labels' ? '{k=labels}' : column}" select="toys"/></resultMap>
    <select id="boxes" resultMap="box">select * from box order by id</select>
    <select id="toys" resultType="string"><![CDATA[${sql}]]></select>`,
  );
  const boxes = await db.transactions.run(() => db.selectList('t.boxes'));
  expect(sent.length < 4).toBe(isBatched);
  const keys = await database.query(`select ${column} as k from box order by id`);
  for (const [at, key] of keys.entries()) expect(boxes[at].toys).toEqual(await db.selectList('t.toys', key));
});

test.each([
  ['id', 'b.id', 'b.id desc, t.id', true],
  ['tag', 'b.tag', 'b.tag, t.id', true],
  ['word', 'b.word', 't.id desc nulls last, b.id', true],
  ['id', 'b.id, -b.id as "ID"', '"ID", t.id', false],
])('a page of joined rows by %s, of %s, is a slice of the list', async (id, columns, order, isByKey) => {
  const { db, sent } = await factory(
    open(database.url),
    `<resultMap id="box" type="map">
      <id property="id" column="${id}"/>
      <collection property="toys" ofType="map"><id property="id" column="toy"/></collection>
    </resultMap>
    <select id="boxes" resultMap="box">select ${columns}, t.id as toy from box b left join toy t on t.box_id = b.id order by ${order}</select>`,
  );
  const page = await db.transactions.run(() => db.selectPage('t.boxes', undefined, { page: 2, pageSize: 3 }));
  expect(sent.at(-1).includes(' in (')).toBe(isByKey);
  expect(page).toMatchObject({ total: 7, items: (await db.selectList('t.boxes')).slice(3, 6) });
});

test('a rewrite that the server rejects does not spoil the transaction', async () => {
  const { db, sent } = await factory(
    open(database.url),
    `<resultMap id="box" type="map">
      <id property="id" column="id"/>
      <collection property="toys" ofType="map"><id property="id" column="toy"/></collection>
    </resultMap>
    <select id="boxes" resultMap="box">select b.id + #{more} as id, t.id as toy from box b join toy t on t.box_id = b.id order by t.doc::json ->> 'k0', 1, 2</select>
    <select id="points" resultMap="box">select (b.id || ',0')::point as id, t.id as toy from box b join toy t on t.box_id = b.id order by t.id</select>`,
  );
  await db.transactions.run(async () => {
    for (const id of ['t.points', 't.boxes']) {
      const { items } = await db.selectPage(id, { more: 1 }, { page: 1, pageSize: 2 });
      expect(items).toEqual((await db.selectList(id, { more: 1 })).slice(0, 2));
    }
  });
  expect(sent.some((sql) => sql.includes('group by'))).toBe(true);
});
