import { describe, expect, test } from 'vitest';
import { byId, engines, tablesOn, times, where } from './notes.js';

describe.each(engines)('on %s', (engine) => {
  const open = tablesOn(engine);

  test('10,000 rows take few statements, and each object gets its own key and version', async () => {
    const { rows, sent, run } = await open();
    const notes = times(10_000, (at) => ({ title: `t${at}` }));
    expect(await rows.insertMany(notes)).toBe(10_000);
    expect(sent.splice(0).length).toBeLessThanOrEqual(3);
    expect(await run('select id, title from note order by id')).toEqual(notes.map(({ id, title }) => [id, title]));

    const patches = notes.map(({ id, version }) => ({ id, version, position: id }));
    expect(await rows.updateMany(patches)).toBe(10_000);
    expect(sent.splice(0).length).toBeLessThanOrEqual(10);
    expect(patches.every(({ version }) => version === 1)).toBe(true);

    expect(await rows.upsert(times(10_000, (at) => ({ id: 9001 + at, position: 9001 + at })))).toBe(10_000);
    expect(sent.splice(0).length).toBeLessThanOrEqual(15);
    expect(await run('select version, count(*) from note where `order` = id group by 1 order by 1')).toEqual([
      [0, 9000],
      [1, 9000],
      [2, 1000],
    ]);
  });

  test('rows may differ in their columns, and in who gives the key', async () => {
    const { rows, run } = await open();
    // Only there does a given key leave the counter where it is.
    if (engine === 'postgres') await run('alter sequence note_id_seq restart with 3');
    const notes = [{ position: 1 }, { id: 2, body: 'given' }, { id: null, body: 'b' }, { id: 1 }, { body: null }];
    await rows.insertMany(notes);
    expect(notes.map(({ id }) => id)).toEqual([3, 2, 4, 1, 5]);
    expect((await rows.selectList(byId)).map(({ position }) => position)).toEqual([7, 7, 1, 7, 7]);
    await rows.updateMany([
      { id: 2, position: 0 },
      { id: 4, body: null },
      { id: 2, position: 5 },
      { id: 9, position: 5 },
    ]);
    expect(await rows.selectList(where((c) => c.andIn('id', [2, 4])).orderBy('id'))).toMatchObject([
      { body: 'given', position: 5, version: 2 },
      { body: null, position: 7, version: 1 },
    ]);
  });

  test('an upsert fills each row as what it turns out to be', async () => {
    const { rows, run } = await open();
    if (engine === 'postgres') await run('alter sequence note_id_seq restart with 6');
    await rows.insert({ id: 1, title: 'one', body: 'a', createdBy: 'first' });
    const notes = [{ id: 1, body: 'b', version: 0 }, { body: 'c' }, { id: 5, body: 'd' }, { id: 5, title: 'five' }];
    expect(await rows.upsert(notes)).toBe(4);
    expect(notes).toMatchObject([{ version: 1 }, { id: 6, version: 0 }, { createdBy: 'ann' }, { updatedBy: 'bob' }]);
    expect(await rows.selectList(byId)).toMatchObject([
      { id: 1, title: 'one', body: 'b', createdBy: 'first', updatedBy: 'bob' },
      { id: 5, title: 'five', body: 'd' },
      { id: 6, body: 'c', createdBy: 'ann', updatedBy: null },
    ]);
    await expect(rows.upsert({ id: 1, version: 0 })).rejects.toMatchObject({ code: 'STALE_ROW' });
    await expect(rows.upsert({ id: 7, title: 'one' })).rejects.toMatchObject({ code: 'DUPLICATE_KEY' });
  });

  test.each([
    ['$time', [new Date('2020-01-02T03:04:05Z'), new Date('2020-01-02T03:04:05.120Z')]],
    ['timestamp', [new Date('2020-01-02T03:04:05Z'), '2020-01-02 03:04:06']],
    ['date', ['2020-01-02', '2020-01-03']],
    ['decimal(6, 2)', ['1.5', 2]],
    ['int', ['01', 2]],
    ['varchar(30)', ['1934567890123456769', '1934567890123456770']],
  ])('updateMany and upsert find their rows by a key of the type %s', async (type, keys) => {
    const { rows, run } = await open({
      create: `create table keyed (id ${type} primary key, n int)`,
      table: { table: 'keyed', key: 'id', columns: { id: 'id', n: 'n' } },
    });
    const make = (first) => keys.map((id, at) => ({ id, n: first + at }));
    await rows.insertMany(make(0));
    await rows.updateMany(make(2));
    expect(await run('select n from keyed order by id')).toEqual([[2], [3]]);
    await rows.upsert(make(4));
    expect(await run('select n from keyed order by id')).toEqual([[4], [5]]);
  });

  test('upserts of one new key at the same time all succeed', async () => {
    const { rows } = await open();
    await Promise.all(times(6, (position) => rows.upsert({ id: 1, position })));
    expect(await rows.selectList(byId)).toMatchObject([{ id: 1, version: 5 }]);
  });

  test.each([false, true])('a failure stores nothing and changes no object; in a transaction: %s', async (isInside) => {
    const { db, rows, run } = await open();
    await rows.insertMany(times(1100, (at) => ({ title: `t${at}` })));
    const failures = [
      [rows.insertMany, [{ id: 5000 }, { title: 'new' }, { title: 't0' }], 'DUPLICATE_KEY'],
      [rows.updateMany, times(1100, (at) => ({ id: at + 1, body: 'x', version: at === 1099 ? 3 : 0 })), 'STALE_ROW'],
      [rows.upsert, [{ id: 1, body: 'x', version: 0 }, { id: 5000 }, { title: 't0' }], 'DUPLICATE_KEY'],
    ];
    const work = async () => {
      await rows.updateById({ id: 2, body: 'before' });
      for (const [write, list, code] of failures) {
        const untouched = structuredClone(list);
        await expect(write(list)).rejects.toMatchObject({ code });
        expect(list).toEqual(untouched);
      }
      await rows.updateById({ id: 3, body: 'after' });
    };
    await (isInside ? db.transactions.run(work) : work());
    expect(await run('select count(*), count(body), max(body), min(body) from note')).toEqual([
      [1100, 2, 'before', 'after'],
    ]);
  });

  test("a BATCH session fills and merges inserts, and checks an update's version", async () => {
    const { db, mapper, sent } = await open();
    await using session = db.openSession({ executorType: 'BATCH' });
    const rows = session.getMapper(mapper);
    const notes = times(50, (position) => ({ position }));
    for (const note of notes) await rows.insert(note);
    expect(sent).toEqual([]);
    await rows.updateById(notes[49]);
    await rows.updateById(notes[49]);
    await session.commit();
    if (db.sqlDialect.mergedInserts) expect(sent.length).toBeLessThanOrEqual(4);
    expect(await rows.selectList(byId)).toMatchObject(notes);
    expect(notes[49]).toMatchObject({ id: 50, version: 2, createdBy: 'ann' });
  });
});
