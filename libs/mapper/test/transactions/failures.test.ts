import { patience, tcpProxy } from '@tybatis/testing';
import { expect, onTestFinished, test, vi } from 'vitest';
import { bankDatabase, gate, openBank, openBankBehindProxy } from '../support/bank.js';

/** Two transfers that lock the same two rows in opposite orders. `onSecondLock` gets the statement that may lose. */
function crossingTransfers(db, onSecondLock, options) {
  const locked = { ann: gate(), bob: gate() };
  let attempts = 0;
  const transfer = (from, to) =>
    db.transactions.run(async () => {
      attempts += 1;
      await db.update('bank.add', { name: from, amount: -10 });
      locked[from].open();
      await locked[to].opened;
      await onSecondLock(db.update('bank.add', { name: to, amount: 10 }), from);
    }, options);
  return Promise.allSettled([transfer('ann', 'bob'), transfer('bob', 'ann')]).then((outcomes) => ({
    outcomes,
    attempts,
  }));
}

test('after a deadlock nothing more is sent, even when the error is swallowed or a statement is queued', async () => {
  const { db, names } = await openBank();
  const { outcomes } = await crossingTransfers(db, async (statement, from) => {
    await Promise.allSettled([statement, db.insert('bank.open', { name: `queued ${from}` })]);
    await db.insert('bank.open', { name: `later ${from}` }).catch(() => undefined);
  });
  const winner = outcomes[0].status === 'fulfilled' ? 'ann' : 'bob';
  expect(outcomes.filter(({ reason }) => reason)).toMatchObject([
    { reason: { code: 'TRANSACTION_ROLLED_BACK', cause: { code: 'DEADLOCK' } } },
  ]);
  expect(await names()).toEqual(['ann', 'bob', `queued ${winner}`, `later ${winner}`]);
});

test.each([
  ['thrown', (statement) => statement],
  ['swallowed', (statement) => statement.catch(() => undefined)],
])('retries run the work again after a %s deadlock', async (_, onSecondLock) => {
  const { db } = await openBank();
  const { outcomes, attempts } = await crossingTransfers(db, onSecondLock, { retries: 3 });
  expect(outcomes.map(({ status }) => status)).toEqual(['fulfilled', 'fulfilled']);
  expect(attempts).toBeGreaterThanOrEqual(3);
  expect(await db.selectList('bank.accounts')).toMatchObject([{ balance: 100 }, { balance: 50 }]);
});

test('a deadlock in the rows that a cursor left unread ends the transaction', async () => {
  const { db, names } = await openBank();
  await using rival = db.openSession();
  // The server rolls back the side that has written less.
  await rival.insert('bank.openAll', { rows: Array.from({ length: 50 }, (_, at) => ({ name: `n${at}` })) });
  await rival.update('bank.add', { name: 'ann', amount: 1 });
  const work = async () => {
    await db.update('bank.add', { name: 'bob', amount: 1 });
    const cursor = db.selectCursor('bank.lockedNumbers');
    await cursor.next();
    await rival.update('bank.add', { name: 'bob', amount: 1 });
    await cursor.return();
    await db.insert('bank.open', { name: 'escaped' });
  };
  await expect(db.transactions.run(work)).rejects.toMatchObject({ code: 'TRANSACTION_ROLLED_BACK' });
  expect(await names()).toEqual(['ann', 'bob']);
});

test.each([
  ['a timeout', (db) => db.transactions.run(() => gate().opened, { timeout: 0.01 })],
  ['a lost COMMIT', (db) => db.transactions.run(() => db.insert('bank.open', { name: 'new' }))],
  ['a ping', (db) => db.ping()],
  [
    'a batch',
    async (db) => {
      await using session = db.openSession({ executorType: 'BATCH' });
      await session.insert('bank.open', { name: 'ann' });
      await session.commit();
    },
  ],
])("the error of %s has the caller's stack", async (_, fail) => {
  const { db, proxy } = await openBankBehindProxy();
  void proxy.swallowReply(/COMMIT|select 1/);
  async function theApplication() {
    await fail(db);
  }
  await expect(theApplication()).rejects.toMatchObject({ stack: expect.stringContaining('theApplication') });
});

test('a lost COMMIT reply is an unknown outcome, with no retry and no hooks', async () => {
  const direct = await openBank();
  const proxy = await tcpProxy(direct.url);
  onTestFinished(() => proxy.close());
  const { db } = await openBank('mysql', { url: proxy.url });
  const happened = [];
  const work = async (status) => {
    happened.push('work');
    status.afterCommit(() => happened.push('hook'));
    await db.insert('bank.open', { name: 'maybe' });
    void proxy.swallowReply(/commit/i);
  };
  await expect(db.transactions.run(work, { retries: 3 })).rejects.toMatchObject({ code: 'OUTCOME_UNKNOWN' });
  expect(happened).toEqual(['work']);
  expect(await direct.names()).toContain('maybe');
});

test('a transaction whose connection is lost does not go on over another', async () => {
  const proxy = await tcpProxy(await bankDatabase());
  onTestFinished(() => proxy.close());
  const { db, names } = await openBank('mysql', { url: proxy.url });
  const work = async () => {
    await db.insert('bank.open', { name: 'first' });
    proxy.cut();
    proxy.restore();
    // Long enough for the driver to learn of the loss while no statement runs.
    await vi.waitFor(() => db.ping(), patience);
    await db.insert('bank.open', { name: 'second' }).catch(() => undefined);
  };
  await expect(db.transactions.run(work)).rejects.toMatchObject({ code: 'TRANSACTION_ROLLED_BACK' });
  expect(await names()).toEqual(['ann', 'bob']);
});

test('a transaction whose connection is lost just before COMMIT does not report success', async () => {
  const proxy = await tcpProxy(await bankDatabase());
  onTestFinished(() => proxy.close());
  const { db, names } = await openBank('mysql', { url: proxy.url });
  const work = async () => {
    await db.insert('bank.open', { name: 'first' });
    proxy.cut();
    proxy.restore();
    await vi.waitFor(() => db.ping(), patience);
  };
  await expect(db.transactions.run(work)).rejects.toMatchObject({ name: 'TybatisError' });
  expect(await names()).toEqual(['ann', 'bob']);
});

test('what follows an implicit commit can still be rolled back', async () => {
  const { db, names } = await openBank();
  await db.transactions.run(async (status) => {
    await db.update('bank.createTable');
    await db.insert('bank.open', { name: 'after' });
    status.setRollbackOnly();
  });
  expect(await names()).toEqual(['ann', 'bob']);
});

test('the timeout stops the running statement on the server and rolls back', async () => {
  const { db, names } = await openBank();
  const work = () => db.insert('bank.open', { name: 'slow' }).then(() => db.selectOne('bank.sleep', 60));
  await expect(db.transactions.run(work, { timeout: 1 })).rejects.toMatchObject({ code: 'TRANSACTION_TIMEOUT' });
  await vi.waitFor(async () => expect(await db.selectOne('bank.sleepers')).toBe(0), patience);
  expect(await names()).toEqual(['ann', 'bob']);
});

test('a signal frees the locks of work that is stuck outside the database', async () => {
  const { db } = await openBank();
  const abort = new AbortController();
  const work = async () => {
    await db.update('bank.add', { name: 'ann', amount: 1 });
    abort.abort();
    await gate().opened;
  };
  await expect(db.transactions.run(work, { signal: abort.signal })).rejects.toMatchObject({ code: 'ABORTED' });
  expect(await db.selectOne('bank.lockedBalanceOf', 'ann')).toBe(100);
});

test('a statement that times out or is aborted leaves its transaction usable', async () => {
  const { db, names } = await openBank();
  await db.transactions.run(async () => {
    await db.insert('bank.open', { name: 'kept' });
    await expect(db.selectOne('bank.sleepTooLong')).rejects.toMatchObject({
      code: 'STATEMENT_TIMEOUT',
      statement: 'bank.sleepTooLong',
    });
    await expect(db.selectOne('bank.sleep', 60, { timeout: 0.2 })).rejects.toMatchObject({ code: 'STATEMENT_TIMEOUT' });
    await expect(db.selectOne('bank.sleep', 60, { signal: AbortSignal.timeout(200) })).rejects.toMatchObject({
      code: 'ABORTED',
    });
  });
  expect(await names()).toContain('kept');
});

test('the isolation level holds for one transaction only', async () => {
  const { db, url } = await openBank('mysql', { settings: { localCacheScope: 'STATEMENT' } });
  const other = await openBank('mysql', { url });
  const seesNewCommit = async () => {
    const before = await db.selectOne('bank.balanceOf', 'ann');
    await other.db.update('bank.add', { name: 'ann', amount: 1 });
    return (await db.selectOne('bank.balanceOf', 'ann')) !== before;
  };
  expect(await db.transactions.run(seesNewCommit, { isolation: 'READ_COMMITTED' })).toBe(true);
  expect(await db.transactions.run(seesNewCommit)).toBe(false);
});
