import { patience } from '@tybatis/testing';
import { expect, test, vi } from 'vitest';
import { gate, openBank } from '../support/bank.js';

test('close lets running calls and transactions finish, and refuses new ones', async () => {
  const { db, url } = await openBank();
  const resume = gate();
  const call = db.selectOne('bank.sleep', 0.2);
  const transaction = db.transactions.run(() => resume.opened.then(() => db.insert('bank.open', { name: 'drained' })));
  const closed = db.close();
  await expect(db.selectList('bank.names')).rejects.toMatchObject({ code: 'CLOSED', statement: 'bank.names' });
  await expect(db.transactions.run(() => 1)).rejects.toMatchObject({ code: 'CLOSED' });
  expect(() => db.openSession()).toThrow('closed');
  resume.open();
  expect(await Promise.all([call, transaction, closed])).toEqual([1, 1, undefined]);
  expect(await (await openBank('mysql', { url })).names()).toContain('drained');
});

test('at its deadline close rolls back a forgotten session, whose commit then fails', async () => {
  const { db, url } = await openBank();
  const session = db.openSession();
  await session.insert('bank.open', { name: 'forgotten' });
  await db.close({ timeout: 0.05 });
  await expect(session.commit()).rejects.toMatchObject({ code: 'CLOSED' });
  expect(await (await openBank('mysql', { url })).names()).toEqual(['ann', 'bob']);
});

test('close waits for hooks, suspended work and queued writes, but not for what a hook leaves running', async () => {
  const { db, url } = await openBank();
  const [resume, hooked] = [gate(), gate()];
  const open = (name) => db.insert('bank.open', { name });
  const session = db.openSession({ executorType: 'BATCH' });
  await session.insert('bank.open', { name: 'queued' });
  let stray;
  const transaction = db.transactions.run(async (status) => {
    await resume.opened;
    await db.transactions.run(() => open('suspended'), { propagation: 'NOT_SUPPORTED' });
    status.afterCommit(() => open('hook'));
    status.afterCommit(() => db.transactions.run(() => open('own')));
    status.afterCommit(() => void (stray = hooked.opened.then(() => open('stray'))));
  });
  const closed = db.close();
  resume.open();
  await transaction;
  hooked.open();
  await expect(stray).rejects.toMatchObject({ code: 'CLOSED' });
  await Promise.all([session.commit(), closed]);
  expect((await (await openBank('mysql', { url })).names()).slice(2)).toEqual(['suspended', 'hook', 'own', 'queued']);
});

test.each([0, 0.05])('close with a timeout of %d stops what still runs, without a second wait', async (timeout) => {
  const { db, url } = await openBank('mysql', { driver: { closeTimeoutMs: 600_000 } });
  const watcher = await openBank('mysql', { url });
  const sleepers = (count) =>
    vi.waitFor(async () => expect(await watcher.db.selectOne('bank.sleepers')).toBe(count), patience);
  const sleep = () => db.selectOne('bank.sleep', 600);
  const calls = Promise.allSettled([sleep(), db.transactions.run(sleep)]);
  await db.selectCursor('bank.numbers').next();
  await sleepers(2);
  await db.close({ timeout });
  expect(await calls).toMatchObject([{ status: 'rejected' }, { status: 'rejected' }]);
  await sleepers(0);
});

test('a closed session refuses calls', async () => {
  const { db } = await openBank('sqlite');
  const session = db.openSession();
  await session.close();
  await expect(session.selectList('bank.names')).rejects.toMatchObject({ code: 'CLOSED' });
  await expect(session.commit()).rejects.toMatchObject({ code: 'CLOSED' });
});
