import { expect, test } from 'vitest';
import { openBank } from '../support/bank.js';

test('a transaction repeats no read, and a changed list does not change the next', async () => {
  const { db, sent, names } = await openBank();
  await db.transactions.run(async () => {
    (await names()).pop();
    expect(await names()).toEqual(['ann', 'bob']);
  });
  await names();
  expect(sent).toEqual(['names', 'names']);
});

test('a read that overlaps a write is not kept', async () => {
  const { db } = await openBank();
  await db.transactions.run(async () => {
    await Promise.all([
      db.selectList('bank.statements'),
      db.selectOne('bank.balanceOf', 'ann'),
      db.update('bank.add', { name: 'ann', amount: 1 }),
    ]);
    expect(await db.selectOne('bank.balanceOf', 'ann')).toBe(101);
  });
});

test('locking reads always run, and a select that writes clears the cache', async () => {
  const { db, sent } = await openBank();
  await using session = db.openSession();
  await session.selectOne('bank.lockedBalanceOf', 'ann');
  await session.selectOne('bank.lockedBalanceOf', 'ann');
  await session.selectOne('bank.balanceOf', 'ann');
  await session.selectList('bank.emptyByMistake');
  expect(await session.selectOne('bank.balanceOf', 'ann')).toBe(0);
  session.clearCache();
  await session.selectOne('bank.balanceOf', 'ann');
  expect(sent).toEqual(['lockedBalanceOf', 'lockedBalanceOf', 'balanceOf', 'emptyByMistake', 'balanceOf', 'balanceOf']);
});

test('a lazy property loads in its transaction while that is open, and by itself afterwards', async () => {
  const { db } = await openBank();
  const [committed] = await db.transactions.run(() => db.selectList('bank.lazyStatements'));
  await db.transactions.run(async (status) => {
    await db.insert('bank.record', { accountId: 1, amount: 7 });
    const [draft] = await db.selectList('bank.lazyStatements');
    expect(await draft.amounts).toEqual([7]);
    status.setRollbackOnly();
  });
  expect(await committed.amounts).toEqual([]);
});

test('an auto-commit session commits each statement', async () => {
  const { db, names } = await openBank();
  await using session = db.openSession({ autoCommit: true });
  await session.insert('bank.open', { name: 'c' });
  await session.rollback();
  expect(await names()).toContain('c');
});
