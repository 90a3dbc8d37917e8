import { describe, expect, test } from 'vitest';
import { engines, openBank } from '../support/bank.js';

async function all(cursor) {
  const results = [];
  for await (const result of cursor) results.push(result);
  return results;
}

describe.each(engines)('a cursor on %s', (engine) => {
  test('starts with its loop, and is reported once', async () => {
    const { db, sent } = await openBank(engine);
    const cursor = db.selectCursor('bank.names');
    expect(db.poolStats()[0].inUse).toBe(0);
    expect(await all(cursor)).toEqual(['ann', 'bob']);
    expect(sent).toEqual(['names']);
  });

  test('runs nested selects, in a transaction too', async () => {
    const { db } = await openBank(engine);
    await db.insert('bank.record', { accountId: 2, amount: 7 });
    const read = () => all(db.selectCursor('bank.statements'));
    const expected = [
      { id: 1, amounts: [] },
      { id: 2, amounts: [7] },
    ];
    expect(await read()).toEqual(expected);
    expect(await db.transactions.run(read)).toEqual(expected);
  });

  test('refuses other statements of its transaction until the loop is left', async () => {
    const { db, names } = await openBank(engine);
    await db.transactions.run(async () => {
      for await (const name of db.selectCursor('bank.names')) {
        await expect(db.selectOne('bank.balanceOf', name)).rejects.toMatchObject({ code: 'CONNECTION_BUSY' });
        break;
      }
      await db.insert('bank.open', { name: 'after' });
    });
    expect(await names()).toContain('after');
  });

  test('fails when it is read after its transaction', async () => {
    const { db } = await openBank(engine);
    const cursor = await db.transactions.run(() => db.selectCursor('bank.names'));
    await expect(all(cursor)).rejects.toMatchObject({ code: 'TRANSACTION_ENDED', statement: 'bank.names' });
  });
});

test('leaving a long cursor early gives its connection back', async () => {
  const { db } = await openBank();
  for await (const number of db.selectCursor('bank.numbers')) if (number === 10) break;
  expect(db.poolStats()[0].inUse).toBe(0);
});

test('a commit closes a cursor that was left open, and keeps the writes', async () => {
  const { db, names } = await openBank();
  await using session = db.openSession();
  await session.insert('bank.open', { name: 'kept' });
  const cursor = session.selectCursor('bank.numbers');
  await cursor.next();
  await session.commit();
  await expect(all(cursor)).rejects.toMatchObject({ code: 'TRANSACTION_ENDED' });
  expect(await names()).toContain('kept');
});
