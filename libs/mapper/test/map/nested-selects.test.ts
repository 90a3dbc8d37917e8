import { describe, expect, test } from 'vitest';
import { engines } from '../support/bank.js';
import { mapped, useLibrary } from '../support/library.js';

const library = (fetch = '', cache = '') => `${cache}
  <resultMap id="author" type="Author">
    <id property="id" column="id"/><collection property="books" column="id" select="books" ${fetch}/>
  </resultMap>
  <resultMap id="book" type="Book">
    <id property="id" column="id"/><collection property="words" column="id" select="words"/>
  </resultMap>
  <select id="q" resultMap="author" useCache="false">select id from author order by id</select>
  <select id="one" resultMap="author">select id from author where id = #{id}</select>
  <select id="books" resultMap="book">select id from book where author_id = #{id} order by id</select>
  <select id="words" resultType="string">select word from tag where book_id = #{id} order by word</select>
  <update id="touch">update tag set word = word</update>`;

const annsBooks = [
  { id: 10, words: ['cold', 'cold', 'north'] },
  { id: 12, words: ['cold'] },
];
const authors = [
  { id: 1, books: annsBooks },
  { id: 2, books: [{ id: 11, words: [] }] },
  { id: 3, books: [] },
];

describe.each(engines)('nested selects on %s', (engine) => {
  const open = useLibrary(engine, [
    'create table event (id int, at datetime(6), no bigint)',
    `insert into event values (1, '2024-01-01 10:00:00.123456', 9007199254740993),
      (2, '2024-01-01 10:00:00.123456', 9007199254740992), (3, '2024-01-01 10:00:00.123457', 9007199254740992)`,
  ]);

  test('each level takes one query, or with batching off one for each key', async () => {
    const batched = await open(library());
    expect(await batched.list()).toEqual(authors);
    expect(batched.sent).toEqual(['q', 'books', 'words']);
    const plain = await open(library(), { settings: { batchNestedSelects: false } });
    expect(await plain.list()).toEqual(authors);
    expect(plain.sent).toHaveLength(7);
  });

  test('they read and fill the session cache, and share no list with it', async () => {
    const { db, sent } = await open(library());
    const session = db.openSession();
    const books = await session.selectList('t.books', 1);
    const [ann, bo] = await session.selectList('t.q');
    expect(ann.books[0]).toBe(books[0]);
    bo.books.pop();
    sent.length = 0;
    expect(await session.selectList('t.books', 2)).toEqual(authors[1].books);
    expect(sent).toEqual([]);
    await session.close();
  });

  test('misses of the namespace cache share a query, and each key gets its own entry', async () => {
    const { db, list, sent } = await open(library('', '<cache/>'));
    expect(await list()).toEqual(authors);
    expect(sent.splice(0)).toEqual(['q', 'books', 'words']);
    expect(await list()).toEqual(authors);
    expect(await db.selectList('t.books', 2)).toEqual(authors[1].books);
    expect(sent.splice(0)).toEqual(['q']);
    await db.update('t.touch');
    expect(await list()).toEqual(authors);
    expect(sent).toEqual(['touch', 'q', 'books', 'words']);
  });

  test('a cycle closes on the object that was asked for', async () => {
    const { list, sent } = await open(`
      ${mapped('<id property="id" column="id"/><collection property="books" column="id" select="books"/>', 'select id from author where id = #{id}')}
      <resultMap id="book" type="Book"><association property="author" column="author_id" select="q"/></resultMap>
      <select id="books" resultMap="book">select id, author_id from book where author_id = #{id}</select>`);
    const [ann] = await list(1);
    expect(ann.books.map(({ author }) => author === ann)).toEqual([true, true]);
    expect(sent).toEqual(['q', 'books']);
  });

  test('a composite key gives the select an object, and a key of NULLs runs nothing', async () => {
    const { list } = await open(`
      ${mapped('<collection property="ids" column="{by=author_id, kind=kind}" select="alike"/>', 'select id, author_id, kind from book order by id')}
      <select id="alike" resultType="int">select id from book where author_id = #{by} and kind = #{kind} order by id</select>`);
    expect((await list()).map(({ ids }) => ids)).toEqual([[10, 12], [11], [10, 12], null]);
  });

  test('a key keeps its microseconds, and all the digits of a wide integer', async () => {
    const { list } = await open(`
      ${mapped('<association property="found" column="{at=at, no=no}" select="find"/>', 'select at, no from event order by id')}
      <select id="find" resultType="int">select id from event where at = #{at} and no + 0 = #{no}</select>`);
    expect((await list()).map(({ found }) => found)).toEqual([1, 2, 3]);
  });

  test('a cycle may pass through a constructor, and through the namespace cache', async () => {
    class Book {
      constructor(id, author) {
        Object.assign(this, { id, author });
      }
    }
    const elements = `
      ${mapped('<constructor><arg column="id"/><arg column="author_id" select="author"/></constructor>', 'select id, author_id from book where id = #{id}')}
      <resultMap id="author" type="Author"><association property="best" column="best" select="q"/></resultMap>
      <select id="author" resultMap="author">select id, 10 as best from author where id = #{id}</select>`;
    for (const cache of ['', '<cache/>']) {
      const { list } = await open(cache + elements, { typeAliases: { Row: Book } });
      for (const [book] of [await list(10), await list(10)]) {
        expect(book).toBeInstanceOf(Book);
        expect(book.author.best).toBe(book);
      }
    }
  });

  test('result plugins see each nested result whole, and may replace it', async () => {
    const results = (found, { id }) => (id === 't.books' ? found.map(({ words }) => words.length) : undefined);
    const { list } = await open(library(), { plugins: [{ results }] });
    expect((await list()).map(({ books }) => books)).toEqual([[3, 1], [0], []]);
  });

  test('a failure names both statements, and leaves nothing half filled in the session', async () => {
    const { db } = await open(library().replace('<collection property="words"', '<association property="words"'));
    const session = db.openSession();
    await expect(session.selectList('t.q')).rejects.toMatchObject({
      code: 'TOO_MANY_RESULTS',
      message: expect.stringMatching(/^t\.q: nested select t\.words: found 3 results for words/),
    });
    await expect(session.selectList('t.books', 1)).rejects.toMatchObject({ code: 'TOO_MANY_RESULTS' });
    await session.close();
  });

  test('recursion without end stops at 1000 levels', async () => {
    const { list, sent } = await open(
      mapped('<association property="next" column="n" select="q"/>', 'select #{n} + 1 as n'),
    );
    await expect(list(0)).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED', statement: 't.q' });
    expect(sent).toHaveLength(1001);
  });

  test.runIf(engine === 'sqlite')('recursion that doubles and cannot be batched stops at 10,000 queries', async () => {
    const sql = 'select #{n} * 2 as n union all select #{n} * 2 + 1';
    const { list, sent } = await open(mapped('<collection property="next" column="n" select="q"/>', sql));
    await expect(list(1)).rejects.toMatchObject({
      code: 'LIMIT_EXCEEDED',
      reason: expect.stringContaining('10000 queries'),
    });
    expect(sent.length).toBeLessThan(10_010);
  });

  test('a row whose only value is a key that finds nothing is null, in a join too', async () => {
    const mentor = '<association property="mentor" column="k" select="name"/>';
    const name = '<select id="name" resultType="string">select full_name from author where id = #{id}</select>';
    const keys = 'select 1 as id, 2 as k, null as note union all select 1, 98, null union all select 1, 99, 5';
    const flat = await open(name + mapped(mentor, `select k, note from (${keys}) t`));
    expect(await flat.list()).toEqual([{ mentor: 'Bo', note: null }, null, { mentor: null, note: 5 }]);
    expect(flat.sent).toEqual(['q', 'name']);
    const joined = await open(
      name + mapped(`<id property="id" column="id"/><collection property="all">${mentor}</collection>`, keys),
    );
    expect(await joined.list()).toEqual([{ id: 1, all: [{ mentor: 'Bo' }] }]);
  });

  describe('when lazy', () => {
    const lazy = library('fetchType="lazy"');

    test('nothing loads until a property is awaited, and then its siblings load too', async () => {
      const { list, sent } = await open(lazy);
      const found = await list();
      expect(JSON.stringify(found)).toBe('[{"id":1},{"id":2},{"id":3}]');
      expect(sent).toEqual(['q']);
      expect(await Promise.all([found[0].books, found[2].books])).toEqual([annsBooks, []]);
      expect(found).toEqual(authors);
      expect(sent).toEqual(['q', 'books', 'words']);
    });

    test('lazyLoadingEnabled applies at every level, and fetchType overrides it', async () => {
      const { list, sent } = await open(library('fetchType="eager"'), { settings: { lazyLoadingEnabled: true } });
      const [ann] = await list();
      expect(sent).toEqual(['q', 'books']);
      expect(await ann.books[1].words).toEqual(['cold']);
    });

    test('it loads after its session has closed, and keeps what the application has set', async () => {
      const { db } = await open(lazy);
      const session = db.openSession();
      const [ann, bo] = await session.selectList('t.q');
      await session.close();
      bo.books = 'mine';
      expect(await ann.books).toEqual(annsBooks);
      expect(bo.books).toBe('mine');
    });

    test('a load that failed is tried again', async () => {
      let isBroken = true;
      const statement = ({ values }, { id }) =>
        isBroken && id === 't.words' ? { sql: 'select from ?', values } : undefined;
      const { list } = await open(lazy, { plugins: [{ statement }] });
      const [ann] = await list();
      await expect(Promise.resolve(ann.books)).rejects.toMatchObject({ code: 'SQL_FAILED' });
      isBroken = false;
      expect(await ann.books).toEqual(annsBooks);
    });

    test('too many results fail only the parent that has them', async () => {
      const { list } = await open(lazy.replace('<collection property="books"', '<association property="books"'));
      const [ann, bo] = await list();
      await expect(Promise.resolve(ann.books)).rejects.toMatchObject({ code: 'TOO_MANY_RESULTS' });
      expect(await bo.books).toEqual({ id: 11, words: [] });
    });

    test('a result for the namespace cache is loaded at once', async () => {
      const { db } = await open(library('fetchType="lazy"', '<cache/>'));
      expect(await db.selectOne('t.one', 1)).toEqual(authors[0]);
    });
  });
});
