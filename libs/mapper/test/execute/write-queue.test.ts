import { describe, expect, test } from 'vitest';
import { engines, openBank } from '../support/bank.js';

describe.each(engines)('the write queue on %s', (engine) => {
  test('queues writes, merges plain inserts, and gives counts and keys at the flush', async () => {
    const { db, sent } = await openBank(engine);
    await using session = db.openSession({ executorType: 'BATCH' });
    const rows = Array.from({ length: 1500 }, (_, index) => ({ name: `n${index}` }));
    for (const row of rows) await session.insert('bank.open', row);
    await session.update('bank.add', { name: 'n1', amount: 5 });
    await session.update('bank.add', { name: 'nobody', amount: 5 });
    expect(sent).toEqual([]);
    expect(await session.flushStatements()).toMatchObject([
      { statement: 'bank.open', updateCounts: rows.map(() => 1) },
      { statement: 'bank.add', updateCounts: [1, 0] },
    ]);
    // On MySQL the last insert goes alone.
    expect(sent).toEqual([...Array(engine === 'mysql' ? 3 : 2).fill('open'), 'add', 'add']);
    await session.commit();
    expect((await db.selectList('bank.accounts')).slice(2)).toMatchObject(rows);
    expect(rows.every(({ id }) => id > 2)).toBe(true);
  });

  test('keeps the values a write had when it was queued, and flushes before a read and a commit', async () => {
    const { db, names } = await openBank(engine, { settings: { defaultExecutorType: 'BATCH' } });
    await using session = db.openSession();
    const reused = { name: 'c' };
    await session.insert('bank.open', reused);
    reused.name = 'd';
    await session.insert('bank.open', reused);
    expect(await session.selectList('bank.names')).toEqual(['ann', 'bob', 'c', 'd']);
    await session.insert('bank.open', { name: 'e' });
    await session.commit();
    await session.insert('bank.open', { name: 'dropped' });
    await session.rollback();
    await session.commit();
    expect(await names()).toEqual(['ann', 'bob', 'c', 'd', 'e']);
  });

  test('rows that may bring their own ids still get the right keys', async () => {
    const { db } = await openBank(engine);
    await using session = db.openSession({ executorType: 'BATCH' });
    const rows = [{ name: 'c' }, { id: 50, name: 'd' }, { name: 'e' }];
    for (const row of rows) await session.insert('bank.openWithId', row);
    await session.commit();
    expect(rows.map(({ id }) => id)).toEqual([3, 50, 51]);
  });

  test('keeps the bytes that a Buffer had when it was queued', async () => {
    const { db, names } = await openBank(engine);
    await using session = db.openSession({ executorType: 'BATCH' });
    const name = Buffer.from('c');
    await session.insert('bank.open', { name });
    await session.insert('bank.open', { name: name.fill('d') });
    await session.commit();
    expect(await names()).toHaveLength(4);
  });

  test('a commit is not undone by a close that does not wait for it', async () => {
    const { db, names } = await openBank(engine);
    const session = db.openSession({ executorType: 'BATCH' });
    await session.insert('bank.open', { name: 'kept' });
    await Promise.all([session.commit(), session.close()]);
    expect(await names()).toContain('kept');
  });

  test('a commit that does not wait for a failing flush fails too', async () => {
    const { db } = await openBank(engine);
    await using session = db.openSession({ executorType: 'BATCH' });
    await session.update('bank.add', { name: 'ann', amount: 5 });
    await session.insert('bank.open', { name: 'ann' });
    const outcomes = await Promise.allSettled([session.flushStatements(), session.commit()]);
    expect(outcomes.map(({ reason }) => reason?.code)).toEqual(['DUPLICATE_KEY', 'TRANSACTION_ROLLED_BACK']);
    expect(await db.selectOne('bank.balanceOf', 'ann')).toBe(100);
  });

  test('a failed flush cannot be committed in part', async () => {
    const { db, names } = await openBank(engine);
    await using session = db.openSession({ executorType: 'BATCH' });
    await session.update('bank.add', { name: 'ann', amount: 5 });
    await session.insert('bank.open', { name: 'ann' });
    await expect(session.flushStatements()).rejects.toMatchObject({ code: 'DUPLICATE_KEY', statement: 'bank.open' });
    await expect(session.commit()).rejects.toMatchObject({ code: 'TRANSACTION_ROLLED_BACK' });
    expect([await names(), await db.selectOne('bank.balanceOf', 'ann')]).toEqual([['ann', 'bob'], 100]);
  });
});
