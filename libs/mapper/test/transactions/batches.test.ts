import { Readable } from 'node:stream';
import { describe, expect, test } from 'vitest';
import { engines, gate, openBank } from '../support/bank.js';

const batch = { executorType: 'BATCH' };
const queued = -2147482646;

describe.each(engines)('a batch in a transaction on %s', (engine) => {
  const openAccounts = async () => {
    const bank = await openBank(engine);
    return { ...bank, add: (name) => bank.db.insert('bank.open', { name, balance: 0 }) };
  };

  test('is merged, is sent before a read and at the end, and rolls back with it', async () => {
    const { db, sent, names, add } = await openAccounts();
    await db.transactions.run(async () => {
      for (let at = 0; at < 20; at += 1) expect(await add(`n${at}`)).toBe(queued);
      expect(sent).toEqual([]);
      expect(await names()).toHaveLength(22);
      expect(sent.length).toBeLessThanOrEqual(3);
      await add('cursor');
      expect(await Readable.from(db.selectCursor('bank.names')).toArray()).toHaveLength(23);
      await db.transactions.run(() => add('joined'));
      expect(await db.transactions.flushStatements()).toMatchObject([{ statement: 'bank.open', updateCounts: [1] }]);
      await add('last');
    }, batch);
    const failing = db.transactions.run(async () => {
      await add('sent');
      await names();
      await add('waiting');
      throw new Error('no');
    }, batch);
    await expect(failing).rejects.toThrow('no');
    expect(await names()).toHaveLength(25);
  });

  test('stores nothing after a queued write fails, even if the failure is caught', async () => {
    const { db, names, add } = await openAccounts();
    const run = (last) => db.transactions.run(() => Promise.all([add('cy'), add('ann')]).then(last), batch);
    await expect(run(() => 0)).rejects.toMatchObject({ code: 'DUPLICATE_KEY' });
    await expect(run(() => names().catch(String))).rejects.toMatchObject({ code: 'TRANSACTION_ROLLED_BACK' });
    expect(await names()).toEqual(['ann', 'bob']);
  });

  test('keeps to its side of a savepoint', async () => {
    const { db, names, add } = await openAccounts();
    await db.transactions.run(async () => {
      await add('cy');
      const nested = db.transactions.run(() => Promise.all([add('lost'), add('ann')]), { propagation: 'NESTED' });
      await expect(nested).rejects.toMatchObject({ code: 'DUPLICATE_KEY' });
      await add('di');
      expect(await db.transactions.run(() => add('ed'), { executorType: 'SIMPLE' })).toBe(1);
    }, batch);
    expect(await names()).toEqual(['ann', 'bob', 'cy', 'di', 'ed']);
  });

  test('may be only a part of it, and loses no write that outlives that part', async () => {
    const { db, names, add } = await openAccounts();
    const { open, opened } = gate();
    await db.transactions.run(async () => {
      let late;
      await db.transactions.run(async () => {
        expect(await add('cy')).toBe(queued);
        late = opened.then(() => add('di'));
      }, batch);
      expect(await names()).toContain('cy');
      open();
      expect(await late).toBe(1);
    });
    expect(await names()).toEqual(['ann', 'bob', 'cy', 'di']);
  });
});
