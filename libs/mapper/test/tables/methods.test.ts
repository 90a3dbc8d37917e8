import { Readable } from 'node:stream';
import { Example, inProcessCache, raw, tableMethods } from 'tybatis';
import { describe, expect, test } from 'vitest';
import { byId, engines, noteOptions, tablesOn, where } from './notes.js';

const codeOf = (promise) => promise.then(String, (error) => error.code);
const ids = (rows) => rows.map(({ id }) => id);

describe.each(engines)('on %s', (engine) => {
  const open = tablesOn(engine);

  test('an inserted row gets its key, its fills and its defaults', async () => {
    const { rows, db } = await open();
    const note = { body: "it's #{x} ?", children: [] };
    expect(await rows.insert(note)).toBe(1);
    expect(note).toEqual({ id: 1, body: "it's #{x} ?", children: [], version: 0, deleted: 0, createdBy: 'ann' });
    const stored = { ...note, children: undefined, title: null, position: 7, updatedBy: null };
    expect(await rows.selectById(1)).toEqual(stored);
    expect(await db.selectOne('t.selectById', { id: 1 })).toEqual(stored);
    await db.insert('t.insert', Object.freeze({ id: 9, createdBy: 'cy' }));
    expect(await rows.selectById(9)).toMatchObject({ createdBy: 'cy' });
    expect(await rows.selectById(2)).toBeNull();
    expect(await codeOf(rows.selectById(undefined))).toBe('INVALID_ARGUMENT');
  });

  test('a patch leaves undefined and clears null, and a stale one throws', async () => {
    const { rows } = await open();
    await rows.insert({ body: 'a', title: 'A' });
    const patch = { id: 1, body: undefined, title: null, version: 0, updatedBy: 'old' };
    expect(await rows.updateById(patch)).toBe(1);
    expect(patch).toMatchObject({ version: 1, updatedBy: 'bob' });
    const stale = { id: 1, body: 'lost', version: 0 };
    await expect(rows.updateById(stale)).rejects.toMatchObject({ code: 'STALE_ROW', statement: 't.updateById' });
    expect(await codeOf(rows.update(stale, new Example().allowAllRows()))).toBe('STALE_ROW');
    expect(stale).toEqual({ id: 1, body: 'lost', version: 0 });
    expect(await rows.updateById({ id: 1, position: 1 })).toBe(1);
    expect(await rows.updateById({ id: 2, position: 1 })).toBe(0);
    expect(await rows.selectById(1)).toMatchObject({ body: 'a', title: null, version: 2, updatedBy: 'bob' });
    expect(await codeOf(rows.updateById({ body: 'no key' }))).toBe('INVALID_ARGUMENT');
    expect(await codeOf(rows.updateMany([{ body: 'no key' }]))).toBe('INVALID_ARGUMENT');
  });

  test('a deleted row is hidden from every method', async () => {
    const { rows, run } = await open();
    await rows.insertMany([1, 2, 3, 4].map((id) => ({ id, body: 'kept' })));
    expect(await rows.deleteById(1)).toBe(1);
    expect(await rows.deleteByIds([1, 2])).toBe(1);
    expect(await rows.delete(where((c) => c.andLessThan('id', 4)))).toBe(1);
    const any = where((c) => c.andCondition(raw('id = 1 or id = 2')));
    any.or().andEqualTo('id', 3);
    expect(await rows.selectById(1)).toBeNull();
    expect(await rows.selectOne(any)).toBeNull();
    expect(ids(await rows.selectByIds([1, 4]))).toEqual([4]);
    expect(ids(await rows.selectList())).toEqual([4]);
    expect(ids(await Readable.from(rows.selectCursor()).toArray())).toEqual([4]);
    expect(await rows.selectPage(any, { page: 1, pageSize: 2 })).toMatchObject({ items: [], total: 0 });
    expect(await rows.selectCount()).toBe(1);
    expect(await rows.updateById({ id: 1, body: 'x' })).toBe(0);
    expect(await rows.updateMany([{ id: 1, body: 'x' }])).toBe(0);
    expect(await rows.update({ body: 'x' }, any)).toBe(0);
    expect(await codeOf(rows.upsert({ id: 1, body: 'x' }))).toBe('DUPLICATE_KEY');
    expect(await run('select body, deleted, version, updater from note where id < 4')).toEqual(
      Array.from({ length: 3 }, () => ['kept', 1, 1, 'bob']),
    );
  });

  test('a time can mark deletion', async () => {
    const { rows, run } = await open({
      create: 'create table post (id $serial, deleted_at $time)',
      table: {
        table: 'post',
        key: 'id',
        columns: { id: 'id', deletedAt: 'deleted_at' },
        softDelete: { property: 'deletedAt', live: null, deleted: () => new Date() },
      },
    });
    await rows.insertMany([{}, {}]);
    await rows.deleteById(1);
    expect(await rows.selectList()).toEqual([{ id: 2, deletedAt: null }]);
    expect(await run('select id from post where deleted_at is not null')).toEqual([[1]]);
  });

  test('no update or delete runs without a condition, unless that is asked for', async () => {
    const { rows } = await open({ settings: { guardEmptyWhere: true, strictParameters: true } });
    await rows.insertMany([{}, {}]);
    const halfEmpty = where((c) => c.andEqualTo('id', 1));
    halfEmpty.or().andNotIn('id', []);
    for (const example of [
      undefined,
      new Example(),
      where((c) => c.andLikeIfPresent('body', '').andInIfPresent('id', [])),
      where((c) => c.andAny((any) => any.andEqualToIfPresent('id', null))),
      where((c) => c.andAny((any) => any.andNotIn('id', []))),
      halfEmpty,
    ]) {
      expect(await codeOf(rows.delete(example))).toBe('EMPTY_WHERE');
      expect(await codeOf(rows.update({ body: 'x' }, example))).toBe('EMPTY_WHERE');
    }
    expect(await codeOf(rows.delete({ id: 1 }))).toBe('INVALID_ARGUMENT');
    expect(await rows.delete(where((c) => c.andIn('id', [])))).toBe(0);
    expect(await rows.deleteByIds([])).toBe(0);
    expect(await rows.selectByIds([])).toEqual([]);
    expect(await rows.update({ body: 'x' }, new Example().allowAllRows())).toBe(2);
    expect(await rows.delete(new Example().allowAllRows())).toBe(2);
  });

  test("an Example uses the table's columns, and a page is ordered by key last", async () => {
    const { rows } = await open();
    await rows.insertMany(['a', 'ab', 'b', 'ac'].map((body, at) => ({ body, position: at % 2, createdBy: body })));
    const search = (pattern) =>
      where((c) =>
        c.andLikeIfPresent('body', pattern).andAny(
          (any) => any.andBetweenIfPresent('id', 3, undefined),
          (any) => any.andEqualTo('createdBy', 'ab'),
        ),
      ).orderBy('position', 'desc');
    expect(ids(await rows.selectList(search('a%').orderBy('id', 'desc')))).toEqual([4, 2]);
    const page = await rows.selectPage(search(''), { page: 1, pageSize: 2 });
    expect([ids(page.items), page.total]).toEqual([[2, 4], 3]);
    expect(await rows.selectCount(search(null))).toBe(3);
    expect(await codeOf(rows.selectOne(search(null)))).toBe('TOO_MANY_RESULTS');
    expect(ids(await rows.selectList(new Example().setOrderByClause('creator desc')))).toEqual([3, 4, 2, 1]);
    expect(await codeOf(rows.selectList(new Example().setOrderByClause('(select 1)')))).toBe('UNSAFE_SUBSTITUTION');
    await expect(rows.selectList(new Example().orderBy('bodi'))).rejects.toThrow(/no property "bodi".*body/);
  });

  test('a composite key, on a table with nothing managed', async () => {
    const { rows } = await open({
      create: 'create table grant_ (user_id int, role varchar(9), note varchar(9), primary key (user_id, role))',
      table: { table: 'grant_', key: ['userId', 'role'], columns: { userId: 'user_id', role: '`role`', note: 'note' } },
      settings: { guardEmptyWhere: true },
    });
    const [a1, b1, a2, b2] = [1, 2].flatMap((userId) => ['a', 'b'].map((role) => ({ userId, role })));
    await rows.insertMany([a1, b1, a2]);
    expect(await rows.upsert([a1, b2].map((key) => ({ ...key, note: 'up' })))).toBe(2);
    expect(await rows.updateMany([b1, a2].map((key) => ({ ...key, note: key.role })))).toBe(2);
    expect(await rows.updateById(a1)).toBe(1);
    expect((await rows.selectList(new Example().orderBy('userId').orderBy('role'))).map(({ note }) => note)).toEqual([
      'up',
      'b',
      'a',
      'up',
    ]);
    expect(await rows.deleteByIds([a1, b2])).toBe(2);
    expect(await rows.deleteById(b1)).toBe(1);
    expect(await rows.selectByIds([a1, b1, a2, b2])).toEqual([{ ...a2, note: 'a' }]);
    expect(await codeOf(rows.deleteById({ userId: 2 }))).toBe('INVALID_ARGUMENT');
    expect(await codeOf(rows.deleteById(2))).toBe('INVALID_ARGUMENT');
    expect(await rows.delete(new Example().allowAllRows())).toBe(1);
  });

  test('neighbouring wide ids from onInsert each hit their own row', async () => {
    let next = 1934567890123456768n;
    const { rows } = await open({ table: { ...noteOptions, onInsert: () => ({ id: String((next += 1n)) }) } });
    const notes = Array.from({ length: 6 }, () => ({ body: 'new' }));
    await rows.insertMany(notes);
    const [a, b, c, d, e, f] = ids(notes);
    expect(ids(await rows.selectByIds([b, c]))).toEqual([b, c]);
    expect(await rows.updateMany([a, b].map((id) => ({ id, body: id, version: 0 })))).toBe(2);
    await rows.upsert([c, d].map((id) => ({ id, body: id })));
    expect(await rows.deleteByIds([e, '5'])).toBe(1);
    expect(await rows.updateById({ id: f, body: f })).toBe(1);
    expect((await rows.selectList(byId)).map(({ id, body }) => [id, body])).toEqual(
      [a, b, c, d, f].map((id) => [id, id]),
    );
  });

  test('updateMany stores what updateById would, for every kind of column', async () => {
    class Thing {}
    const columns = {
      id: 'id',
      tags: { column: 'tags', typeHandler: 'json' },
      day: { column: 'day', jdbcType: 'DATE' },
      twice: { column: 'twice', readOnly: true },
      ...Object.fromEntries(['flag', 'price', 'ratio', 'at', 'bytes', 'wide'].map((name) => [name, name])),
    };
    const { rows } = await open({
      create: `create table thing (id int primary key, tags json, day date, flag $flag, price decimal(30, 2), ratio double precision,
        at $time, bytes $bytes, wide bigint, twice int generated always as (id * 2) stored)`,
      table: { table: 'thing', key: 'id', columns, resultType: Thing },
    });
    const at = new Date('2020-02-03T04:05:06.789Z');
    const patches = [
      { tags: ['é'], day: at, flag: true, price: '1.25', ratio: 1e-30, at, bytes: Buffer.from([0, 255]), wide: 5 },
      { tags: { a: 1 }, day: null, flag: false, price: 3, ratio: 0.1, at: null, bytes: null, wide: '9007199254740993' },
      { price: engine === 'sqlite' ? '2.5' : '1234567890123456789012.34' },
      { price: 1e-7 },
    ];
    await rows.insertMany([0, 1, 2, 3, 4, 5, 6, 7].map((id) => ({ id, twice: 0 })));
    await rows.updateMany(patches.map((patch, id) => ({ ...patch, id })));
    for (const [id, patch] of patches.entries()) await rows.updateById({ ...patch, id: id + 4 });
    const stored = await rows.selectList(byId);
    const values = stored.map((row) => ({ ...row, id: 0, twice: 0 }));
    expect(values.slice(0, 4)).toEqual(values.slice(4));
    expect(stored[4]).toBeInstanceOf(Thing);
    expect(stored[4]).toMatchObject({ tags: ['é'], day: '2020-02-03', twice: 8 });
    expect(ids(await rows.selectList(where((c) => c.andIn('day', [at])).orderBy('id')))).toEqual([0, 4]);
  });

  test('the cache keeps selects until a write', async () => {
    const { rows, sent } = await open({ cache: inProcessCache(), mapperOptions: { cache: true } });
    await rows.insert({ body: 'a' });
    for (const write of [rows.updateMany, rows.upsert]) {
      await rows.selectById(1);
      sent.length = 0;
      const { body } = await rows.selectById(1);
      expect(sent).toEqual([]);
      await write([{ id: 1, body: `${body}+` }]);
      expect((await rows.selectById(1)).body).toBe(`${body}+`);
    }
  });
});

test.each([
  [{ softdelete: {} }, /no option "softdelete"/],
  [{ key: 'ID' }, /key names "ID"/],
  [{ key: [] }, /key must name/],
  [{ table: undefined }, /the table needs a name/],
  [{ version: 'id' }, /properties of their own/],
  [{ softDelete: { property: 'deleted', live: 0 } }, /live and deleted/],
  [{ columns: { id: 'id', other: 'ID' } }, /listed twice/],
  [{ columns: { id: { column: 'id', handler: 'json' } } }, /no option "handler"/],
])('the options %j are refused', (options, message) => {
  expect(() => tableMethods({ ...noteOptions, ...options })).toThrow(message);
});
