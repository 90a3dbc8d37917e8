import { defineMapper, Example, rowFilter, selectList } from 'tybatis';
import { describe, expect, test } from 'vitest';
import { engines, noteOptions, tablesOn } from './notes.js';

describe.each(engines)('on %s', (engine) => {
  const open = tablesOn(engine);

  test.each([false, true])('no method leaves its tenant; the row has the column: %s', async (isMapped) => {
    let tenant = 1;
    const { rows, run } = await open({
      table: { ...noteOptions, columns: { ...noteOptions.columns, ...(isMapped && { tenantId: 'tenant_id' }) } },
      plugins: [rowFilter({ column: 'tenant_id', value: () => tenant })],
    });
    await rows.insertMany([{ body: 'theirs' }, { body: 'theirs', tenantId: 1 }]);
    const theirs = await run('select * from note where tenant_id = 1');
    tenant = 2;
    const mine = [{}, { body: 'b' }, { body: 'c' }, {}];
    await rows.insert(mine[0]);
    await rows.insertMany(mine.slice(1, 3));
    await rows.upsert(mine[3]);
    expect(mine.map(({ id }) => id)).toEqual([3, 4, 5, 6]);

    const all = new Example().allowAllRows();
    expect(await rows.updateMany(await rows.selectByIds([1, 3, 4]))).toBe(2);
    expect(await rows.upsert(await rows.selectList(all))).toBe(4);
    expect(await rows.selectPage(all, { page: 2, pageSize: 3 })).toMatchObject({ total: 4, items: [{ id: 6 }] });
    expect(await rows.selectById(1)).toBeNull();
    expect(await rows.updateById({ id: 1, body: 'x' })).toBe(0);
    expect(await rows.updateMany([1, 3].map((id) => ({ id, body: 'x' })))).toBe(1);
    await expect(rows.upsert({ id: 1, body: 'x' })).rejects.toMatchObject({ code: 'DUPLICATE_KEY' });
    if (isMapped)
      await expect(rows.updateMany([{ id: 3, tenantId: 1 }])).rejects.toMatchObject({ code: 'FILTER_REFUSED' });
    expect(await rows.update({ body: 'x' }, all)).toBe(4);
    expect(await rows.deleteById(1)).toBe(0);
    expect(await rows.deleteByIds([2, 3])).toBe(1);
    expect(await rows.delete(all)).toBe(3);
    expect(await run('select * from note where tenant_id is null or tenant_id <> 2')).toEqual(theirs);
  });

  test('selectById serves as a nested select, which is batched', async () => {
    const results = [{ property: 'note', column: 'id', one: { select: 't.selectById' } }];
    const links = defineMapper('links', { all: selectList('select id from note order by id', { results }) });
    const { db, rows, sent } = await open({ others: [links] });
    await rows.insertMany([{ body: 'a' }, { body: 'b' }, { body: 'c' }]);
    await rows.deleteById(2);
    sent.length = 0;
    expect((await db.getMapper(links).all()).map((link) => link?.note?.body)).toEqual(['a', undefined, 'c']);
    expect(sent).toHaveLength(2);
  });

  test.runIf(engine === 'mysql')("an upsert finds a row that is newer than its transaction's snapshot", async () => {
    const { db, rows, run } = await open();
    await db.transactions.run(async () => {
      expect(await rows.selectCount()).toBe(0);
      await run("insert into note (id, body, deleted) values (1, 'other', 0)");
      await rows.upsert({ id: 1, body: 'mine' });
    });
    expect(await rows.selectList()).toMatchObject([{ id: 1, body: 'mine', version: 1 }]);
  });
});
