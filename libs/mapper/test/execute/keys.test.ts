import { describe, expect, test } from 'vitest';
import { engines, openBank, recordingLogger } from '../support/bank.js';

const named = (...names) => names.map((name) => ({ name }));

describe.each(engines)('on %s', (engine) => {
  test.each([
    ['a named list', 'bank.openAll', (rows) => ({ rows, note: 'x' })],
    ['a named Set in a Map', 'bank.openAll', (rows) => new Map([['rows', new Set(rows)]])],
    ['the only list, which keyProperty does not name', 'bank.openAllUnnamed', (rows) => ({ rows })],
  ])('each row of %s gets its key', async (_, id, paramsFor) => {
    const { db } = await openBank(engine);
    const rows = named('c', 'd', 'e');
    await db.insert(id, paramsFor(rows));
    expect(rows).toEqual([
      { id: 3, name: 'c' },
      { id: 4, name: 'd' },
      { id: 5, name: 'e' },
    ]);
  });

  test('no row gets a key when the loop skipped one, and the log says so once', async () => {
    const logger = recordingLogger();
    const { db } = await openBank(engine, { logger });
    const rows = named(null, 'c', 'd');
    await db.insert('bank.openNamed', { rows });
    await db.insert('bank.openNamed', { rows: named(null, 'e') });
    expect(rows).toEqual(named(null, 'c', 'd'));
    expect(logger.lines.filter(({ level }) => level === 'warn')).toMatchObject([{ statement: 'bank.openNamed' }]);
  });

  test('no row gets a key when the database ignored one', async () => {
    const { db } = await openBank(engine);
    const rows = named('ann', 'c', 'd');
    expect(await db.insert('bank.offerAll', { rows })).toBe(2);
    expect(rows).toEqual(named('ann', 'c', 'd'));
  });

  test('selectKey outside a transaction reads its own key under concurrency', async () => {
    const { db } = await openBank(engine);
    const rows = named(...'cdefghijklmnopqrst');
    await Promise.all(rows.map((row) => db.insert('bank.openThenAsk', row)));
    expect((await db.selectList('bank.accounts')).slice(2)).toMatchObject(rows.toSorted((a, b) => a.id - b.id));
  });

  test('selectKey refuses a lone value before anything is written', async () => {
    const { db, sent } = await openBank(engine);
    await expect(db.insert('bank.openThenAsk', 'c')).rejects.toMatchObject({ code: 'KEY_ASSIGNMENT_FAILED' });
    expect(sent).toEqual([]);
  });
});

test('a procedure gives its rows, writes OUT values back, and is never served from the session cache', async () => {
  const { db } = await openBank();
  await db.update('bank.createSplit');
  await db.transactions.run(async () => {
    for (const params of [
      { total: 9, calls: 0 },
      { total: 9, calls: 0 },
    ]) {
      expect(await db.selectList('bank.split', params)).toEqual(['ann', 'bob']);
      expect(params).toEqual({ total: 9, half: 4, calls: 1 });
    }
  });
});
