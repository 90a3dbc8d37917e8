import { getEventListeners } from 'node:events';
import { patience } from '@tybatis/testing';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { engines, gate, openBank, openBankBehindProxy, recordingLogger } from '../support/bank.js';

/** So long that a test which waited for them would time out. */
const patient = { acquireTimeoutMs: 600_000 };
const brief = { timeout: 0.1 };
const deposit = { name: 'ann', amount: 1 };

/** Holds a connection, and on SQLite the write lock, until the function it gives is called. */
async function holdConnection(db) {
  const session = db.openSession();
  onTestFinished(() => session.close());
  await session.update('bank.add', { name: 'bob', amount: 1 });
  return () => session.close();
}

const waitingCalls = {
  'a write beside a cache': (db, limits) => db.update('bank.add', deposit, limits),
  'a write with a selectKey': (db, limits) => db.insert('bank.openThenAsk', { name: 'new' }, limits),
  'the first statement of a transaction': (db, limits) =>
    db.transactions.run(() => db.update('bank.add', deposit, limits)),
};

describe.each([
  ['a connection', 'mysql', { ...patient, connectionLimit: 1 }],
  ['the write lock', 'sqlite', { lockTimeoutMs: 600_000 }],
])('while waiting for %s', (_, engine, driver) => {
  test.each(Object.keys(waitingCalls))('%s obeys its timeout and its signal', async (name) => {
    const { db } = await openBank(engine, { driver, cached: true });
    const release = await holdConnection(db);
    await expect(waitingCalls[name](db, brief)).rejects.toMatchObject({ code: 'STATEMENT_TIMEOUT' });
    await expect(waitingCalls[name](db, { signal: AbortSignal.timeout(50) })).rejects.toMatchObject({
      code: 'ABORTED',
    });
    await release();
    expect(await db.selectList('bank.accounts')).toMatchObject([{ balance: 100 }, { balance: 50 }]);
  });

  test('a transaction obeys its timeout', async () => {
    const { db } = await openBank(engine, { driver, cached: true });
    await holdConnection(db);
    await db.cache.invalidate();
    const run = db.transactions.run(() => db.update('bank.add', deposit), brief);
    await expect(run).rejects.toMatchObject({ code: 'TRANSACTION_TIMEOUT' });
  });

  test('a statement that gives up leaves its transaction usable', async () => {
    const { db } = await openBank(engine, { driver });
    const release = await holdConnection(db);
    await db.transactions.run(async () => {
      await expect(db.update('bank.add', deposit, brief)).rejects.toMatchObject({ code: 'STATEMENT_TIMEOUT' });
      await release();
      await db.update('bank.add', deposit);
    });
    expect(await db.selectOne('bank.balanceOf', 'ann')).toBe(101);
  });
});

test('a cursor obeys its timeout while it waits for a connection', async () => {
  const { db } = await openBank('mysql', { driver: { ...patient, connectionLimit: 1 } });
  await holdConnection(db);
  await expect(db.selectCursor('bank.names', undefined, brief).next()).rejects.toMatchObject({
    code: 'STATEMENT_TIMEOUT',
  });
});

test.each(engines)('on %s, an aborted cursor frees its connection even if its loop is stuck', async (engine) => {
  const { db } = await openBank(engine);
  const abort = new AbortController();
  const cursor = db.selectCursor('bank.names', undefined, { signal: abort.signal });
  await cursor.next();
  abort.abort();
  await vi.waitUntil(() => db.poolStats()[0].inUse === 0, patience);
  await expect(cursor.next().then(() => cursor.next())).rejects.toMatchObject({ code: 'ABORTED' });
});

test('a controller given in place of its signal is refused', async () => {
  const { db } = await openBank('sqlite');
  const call = db.selectList('bank.names', undefined, { signal: new AbortController() });
  await expect(call).rejects.toMatchObject({ code: 'INVALID_ARGUMENT', statement: 'bank.names' });
});

describe('when the server goes silent', () => {
  const driver = { ...patient, cancelTimeoutMs: 100 };
  const short = { timeout: 0.5 };
  const inTransaction = (db, options) => db.transactions.run(() => db.update('bank.add', deposit), options);

  test.each([
    ['a transaction', {}, (db) => inTransaction(db, short), 'TRANSACTION_TIMEOUT'],
    ['a write beside a cache', { cached: true }, (db) => db.update('bank.add', deposit, short), 'STATEMENT_TIMEOUT'],
  ])('at BEGIN, %s obeys its timeout', async (_, options, call, code) => {
    const { db, proxy } = await openBankBehindProxy({ driver, ...options });
    void proxy.swallowReply('START TRANSACTION', 'hang');
    await expect(call(db)).rejects.toMatchObject({ code });
    expect(await db.selectOne('bank.balanceOf', 'ann')).toBe(100);
  });

  test.each([
    ["the transaction's signal", {}, (db, signal) => inTransaction(db, { signal })],
    ["a lone write's signal", { cached: true }, (db, signal) => db.update('bank.add', deposit, { signal })],
    ['the default timeout', { settings: { defaultStatementTimeout: 1 } }, (db) => inTransaction(db)],
  ])('at COMMIT, %s ends the wait with an unknown outcome', async (_, options, call) => {
    const { db, proxy } = await openBankBehindProxy({ driver, ...options });
    const abort = new AbortController();
    void proxy.swallowReply('COMMIT', 'hang').then(() => abort.abort());
    await expect(call(db, abort.signal)).rejects.toMatchObject({ code: 'OUTCOME_UNKNOWN' });
    expect(await db.selectOne('bank.balanceOf', 'ann')).toBe(101);
  });

  test.each([
    ['savepoint', 'STATEMENT_TIMEOUT'],
    ['rollback to', 'TRANSACTION_ROLLED_BACK'],
  ])('at "%s", the default timeout holds', async (command, code) => {
    const { db, proxy } = await openBankBehindProxy({ driver, settings: { defaultStatementTimeout: 1 } });
    void proxy.swallowReply(command, 'hang');
    const nested = () => db.transactions.run((status) => status.setRollbackOnly(), { propagation: 'NESTED' });
    await expect(db.transactions.run(nested)).rejects.toMatchObject({ code });
  });

  test('while the cache reads the schema, the default timeout holds', async () => {
    const settings = { defaultStatementTimeout: 1 };
    const { db, proxy } = await openBankBehindProxy({ driver, settings, cached: true, logger: recordingLogger() });
    void proxy.swallowReply('information_schema', 'hang');
    await expect(db.update('bank.add', deposit)).rejects.toMatchObject({ code: 'CONNECTION_LOST' });
  });

  test('ping obeys the default timeout', async () => {
    const { db, proxy } = await openBankBehindProxy({ driver, settings: { defaultStatementTimeout: 1 } });
    void proxy.swallowReply('select 1', 'hang');
    await expect(db.ping()).rejects.toMatchObject({ code: 'STATEMENT_TIMEOUT' });
  });
});

test("a transaction's timeout covers a statement that its work did not await", async () => {
  const { db, names } = await openBank();
  const work = async () => {
    await db.insert('bank.open', { name: 'late' });
    db.selectOne('bank.sleep', 600).catch(() => undefined);
  };
  await expect(db.transactions.run(work, { timeout: 0.5 })).rejects.toMatchObject({ code: 'TRANSACTION_TIMEOUT' });
  expect(await names()).toEqual(['ann', 'bob']);
});

test.each(engines)('on %s, any number of calls share one listener on their signal, and leave none', async (engine) => {
  const { db } = await openBank(engine, { cached: true });
  const { signal } = new AbortController();
  const resume = gate();
  const calls = Array.from({ length: 12 }, () => [
    db.selectList('bank.names', undefined, { signal }),
    db.selectOne('cachedBank.balanceOf', 'ann', { signal }),
    db.transactions.run(() => resume.opened.then(() => db.selectList('bank.names', undefined, { signal })), { signal }),
  ]);
  expect(getEventListeners(signal, 'abort')).toHaveLength(1);
  await Promise.all(calls.map(([, cachedRead]) => cachedRead));
  resume.open();
  await Promise.all(calls.flat());
  expect(getEventListeners(signal, 'abort')).toHaveLength(0);
});
