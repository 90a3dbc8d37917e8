import { describe, expect, test } from 'vitest';
import { engines } from '../support/bank.js';
import { mapped, numbers, useLibrary } from '../support/library.js';

const shelf = `<id property="id" column="id"/>
  <collection property="books" columnPrefix="b_">
    <id property="id" column="id"/>
    <collection property="words" ofType="string"><result column="word"/></collection>
  </collection>`;
const shelves = `select a.id, b.id as b_id, t.word as b_word
  from author a left join book b on b.author_id = a.id left join tag t on t.book_id = b.id`;
const grouped = [
  {
    id: 1,
    books: [
      { id: 10, words: ['cold', 'north'] },
      { id: 12, words: ['cold'] },
    ],
  },
  { id: 2, books: [{ id: 11, words: [] }] },
  { id: 3, books: [] },
];

async function all(cursor) {
  const results = [];
  for await (const result of cursor) results.push(result);
  return results;
}

describe.each(engines)('joined results on %s', (engine) => {
  const open = useLibrary(engine);
  const list = async (elements, options = {}) => (await open(elements, options)).list();

  test('three levels come from rows in any order', async () => {
    const rows = await list(mapped(shelf, `${shelves} order by coalesce(t.word, 'm'), b.id is null, b.id`));
    expect(rows).toEqual(grouped);
  });

  test('resultOrdered starts a parent whenever the id changes', async () => {
    const elements = mapped(shelf, `${shelves} where b.id is not null order by b.id, t.word`);
    const rows = await list(elements.replace('resultMap="m"', 'resultMap="m" resultOrdered="true"'));
    expect(rows.map(({ id }) => id)).toEqual([1, 2, 1]);
  });

  test('binary ids are compared by their bytes', async () => {
    const mappings =
      '<id property="id" column="id"/><collection property="ns" ofType="int"><id column="n"/></collection>';
    const sql = `select x'ff' as id, 1 as n union all select x'fe', 2 union all select x'ff', 3`;
    expect(await list(mapped(mappings, sql))).toEqual([
      { id: Buffer.from([255]), ns: [1, 3] },
      { id: Buffer.from([254]), ns: [2] },
    ]);
  });

  test('the parts of a composite id never run together', async () => {
    const mappings = `<id property="a" column="a"/><id property="b" column="b"/>
      <collection property="ns" ofType="int"><id column="n"/></collection>`;
    const sql = `select 'x' as a, 'yz' as b, 1 as n union all select 'xy', 'z', 2 union all select 'x', null, 3
      union all select 'x', 'null', 4 union all select null, 'x', 5 union all select 'x', null, 6`;
    expect((await list(mapped(mappings, sql))).map(({ ns }) => ns)).toEqual([[1], [2], [3, 6], [4], [5]]);
  });

  test('autoMappingBehavior FULL auto-maps inside joins', async () => {
    const sql =
      'select a.id, a.city, b.id as b_id, b.title as b_title from author a join book b on b.id = 11 where a.id = 1';
    const mappings = '<id property="id" column="id"/><association property="book" columnPrefix="b_"/>';
    const [row] = await list(mapped(mappings, sql), { settings: { autoMappingBehavior: 'FULL' } });
    expect(row).toMatchObject({ city: 'Oslo', book: { id: 11, title: 'Sun' } });
  });

  test('returnInstanceForEmptyRow makes a child of NULLs, which notNullColumn prevents', async () => {
    const mappings = `<id property="id" column="id"/>
      <association property="any"><id property="id" column="mentor_id"/></association>
      <association property="real" notNullColumn="mentor_id"><id property="id" column="mentor_id"/></association>`;
    const options = { settings: { returnInstanceForEmptyRow: true } };
    expect(await list(mapped(mappings, 'select id, mentor_id from author where id = 1'), options)).toEqual([
      { id: 1, any: { id: null }, real: null },
    ]);
  });

  test('a child refers to the very object that holds it', async () => {
    const mappings = `<id property="id" column="id"/>
      <collection property="books"><id property="id" column="b_id"/><association property="author" resultMap="m"/></collection>`;
    const [ann] = await list(mapped(mappings, `${shelves} where a.id = 1`));
    expect(ann.books.map(({ author }) => author === ann)).toEqual([true, true]);
  });

  test('a dotted property holds a collection', async () => {
    const mappings =
      '<id property="id" column="id"/><collection property="works.ids" ofType="int"><id column="b_id"/></collection>';
    const rows = await list(mapped(mappings, `${shelves} order by a.id, b.id`));
    expect(rows.map(({ works }) => works)).toEqual([{ ids: [10, 12] }, { ids: [11] }, { ids: [] }]);
  });

  test('a case that nests its own discriminator without end is refused', async () => {
    const mappings = `<id property="id" column="id"/>
      <discriminator column="id" javaType="int"><case value="1"><association property="next" resultMap="m"/></case></discriminator>`;
    const { list } = await open(mapped(mappings, 'select id from author where id = #{id}'));
    expect(await list(2)).toEqual([{ id: 2 }]);
    await expect(list(1)).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED', statement: 't.q' });
  });

  test('maps that unfold into too many are refused', async () => {
    const ids = Array.from({ length: 12 }, (_, index) => `m${index}`);
    const links = ids.map((id) => `<association property="${id}" resultMap="${id}"/>`).join('');
    const maps = ids.map((id) => `<resultMap id="${id}" type="map">${links}</resultMap>`).join('');
    await expect(list(maps + mapped(links, 'select 1 as id'))).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED' });
  });

  test('a cursor gives whole parents, also where their rows span many reads', async () => {
    const sql = `select i - i % 700 as id, i - i % 7 as b_id, i as b_word from ${numbers(4)} order by i`;
    const { db, list } = await open(mapped(shelf, sql));
    const streamed = await all(db.selectCursor('t.q'));
    expect(streamed).toHaveLength(15);
    expect(streamed).toEqual(await list());
  });
});

describe.each(engines)('mappings that leave something out, on %s', (engine) => {
  const open = useLibrary(engine);

  test('an id with no property tells auto-mapped objects apart', async () => {
    const books =
      '<collection property="books" ofType="Book" autoMapping="true" columnPrefix="b_"><id column="id"/></collection>';
    const sql = 'select author_id, id as b_id, kind as b_kind from book where author_id = 1';
    const joined = await open(mapped(`<id column="author_id"/>${books}`, sql));
    expect(await joined.list()).toEqual([{ books: [{ kind: 'paper' }, { kind: 'paper' }] }]);
    const flat = await open(mapped('<id column="id"/>', 'select id, title from book where id = 10'));
    expect(await flat.list()).toEqual([{ title: 'Ice' }]);
  });

  test('two properties with one map are both filled only where the parent has no id', async () => {
    const both =
      '<id property="id" column="author_id"/><association property="a" resultMap="book"/><association property="b" resultMap="book"/>';
    const book = '<resultMap id="book" type="Book"><id property="id" column="id"/></resultMap>';
    const { list } = await open(book + mapped(both, 'select id, author_id from book where id > 11 order by id'));
    expect(await list()).toEqual([
      { id: 1, a: { id: 12 }, b: null },
      { id: null, a: { id: 13 }, b: { id: 13 } },
    ]);
  });

  test('a mapping with an empty column loads and is skipped', async () => {
    const mappings = '<result property="a" column=""/><collection property="b" column="" select="q"/>';
    const { list } = await open(mapped(mappings, 'select id from book where id = 10'));
    expect(await list()).toEqual([{ id: 10 }]);
  });
});
