import { expect, test } from 'vitest';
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

test('a closed session refuses calls', async () => {
  const { db } = await openBank('sqlite');
  const session = db.openSession();
  await session.close();
  await expect(session.selectList('bank.names')).rejects.toMatchObject({ code: 'CLOSED' });
  await expect(session.commit()).rejects.toMatchObject({ code: 'CLOSED' });
});
