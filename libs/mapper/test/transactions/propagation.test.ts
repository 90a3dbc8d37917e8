import { describe, expect, test } from 'vitest';
import { engines, gate, openBank, recordingLogger } from '../support/bank.js';

const boom = new Error('boom');

describe.each(engines)('on %s', (engine) => {
  async function setUp(options) {
    const bank = await openBank(engine, options);
    const run = (work, runOptions) => bank.db.transactions.run(work, runOptions);
    const open = (name) => bank.db.insert('bank.open', { name });
    const openAndThrow = (name) => () => open(name).then(() => Promise.reject(boom));
    return { ...bank, run, open, openAndThrow, added: async () => (await bank.names()).slice(2) };
  }

  test('commits what returns and rolls back what throws', async () => {
    const { run, open, openAndThrow, added } = await setUp();
    await expect(run(() => open('kept'))).resolves.toBe(1);
    await expect(run(openAndThrow('lost'))).rejects.toBe(boom);
    expect(await added()).toEqual(['kept']);
  });

  test.each(['REQUIRED', 'SUPPORTS', 'MANDATORY'])(
    'a failure in %s dooms the transaction it joined',
    async (propagation) => {
      const { run, open, openAndThrow, added } = await setUp();
      const outer = run(async () => {
        await open('outer');
        await run(openAndThrow('inner'), { propagation }).catch(() => undefined);
      });
      await expect(outer).rejects.toMatchObject({ code: 'TRANSACTION_ROLLED_BACK', cause: boom });
      expect(await added()).toEqual([]);
    },
  );

  test('setRollbackOnly is quiet for the owner and an error from a participant', async () => {
    const { run, open, added } = await setUp();
    const decline = async (status) => {
      await open('declined');
      status.setRollbackOnly();
      return 'value';
    };
    await expect(run(decline)).resolves.toBe('value');
    await expect(run(() => run(decline))).rejects.toMatchObject({ code: 'TRANSACTION_ROLLED_BACK' });
    expect(await added()).toEqual([]);
  });

  test.each(['REQUIRES_NEW', 'NOT_SUPPORTED'])('%s outlasts the rollback around it', async (propagation) => {
    const { run, open, openAndThrow, added } = await setUp();
    const outer = run(async () => {
      await run(() => open('inner'), { propagation });
      await openAndThrow('outer')();
    });
    await expect(outer).rejects.toBe(boom);
    expect(await added()).toEqual(['inner']);
  });

  test('NESTED undoes only itself, with what joined it, and falls with the outer transaction', async () => {
    const { run, open, openAndThrow, added } = await setUp();
    const nested = { propagation: 'NESTED' };
    await run(async () => {
      await open('before');
      await expect(run(() => run(openAndThrow('undone')), nested)).rejects.toBe(boom);
      await run(() => run(() => open('deep'), nested), nested);
    });
    await expect(run(() => run(() => open('fallen'), nested).then(openAndThrow('outer')))).rejects.toBe(boom);
    expect(await added()).toEqual(['before', 'deep']);
  });

  test('concurrent NESTED work and writes beside it do not undo one another', async () => {
    const { run, open, openAndThrow, added } = await setUp();
    const nested = { propagation: 'NESTED' };
    await run(() =>
      Promise.allSettled([
        run(openAndThrow('a'), nested),
        open('b'),
        run(() => open('c'), nested),
        run(openAndThrow('d'), nested),
        open('e'),
      ]),
    );
    expect(await added()).toEqual(['b', 'c', 'e']);
  });

  test('MANDATORY needs a transaction, NEVER refuses one, and SUPPORTS starts none', async () => {
    const { db, run, openAndThrow, added } = await setUp();
    await expect(run(() => 1, { propagation: 'MANDATORY' })).rejects.toMatchObject({ code: 'TRANSACTION_REQUIRED' });
    await expect(run(() => run(() => 1, { propagation: 'NEVER' }))).rejects.toMatchObject({
      code: 'TRANSACTION_FORBIDDEN',
    });
    await expect(run(() => db.transactions.current, { propagation: 'NEVER' })).resolves.toBeUndefined();
    await expect(run(openAndThrow('alone'), { propagation: 'SUPPORTS' })).rejects.toBe(boom);
    expect(await added()).toEqual(['alone']);
  });

  test('Promise.all stays in the transaction, in order, and each selectKey reads its own key', async () => {
    const { db, run, added } = await setUp();
    const rows = Array.from({ length: 20 }, (_, index) => ({ name: `n${index}` }));
    await run(() => Promise.all(rows.map((row) => db.insert('bank.openThenAsk', row))));
    expect((await db.selectList('bank.accounts')).slice(2)).toMatchObject(rows);
    const failing = run(() => Promise.all(['x', 'ann', 'y', 'z'].map((name) => db.insert('bank.open', { name }))));
    await expect(failing).rejects.toMatchObject({ code: 'DUPLICATE_KEY' });
    expect(await added()).toHaveLength(20);
  });

  test('a read sees the writes that were asked for before it, awaited or not', async () => {
    const { db, run, names } = await setUp({ cached: true });
    const balance = () => db.selectOne('cachedBank.balanceOf', 'ann');
    await balance();
    await run(async () => {
      expect(await Promise.all([db.update('bank.add', { name: 'ann', amount: 1 }), balance()])).toEqual([1, 101]);
      await names();
      const [, seen] = await Promise.all([db.insert('bank.openThenAsk', { name: 'new' }), names()]);
      expect(seen).toContain('new');
    });
  });

  test('NESTED work can wait for a read from outside it, even behind a write that waits for it', async () => {
    const { db, run, open } = await setUp();
    await db.insert('bank.record', { accountId: 1, amount: 7 });
    const [amounts] = await run(async () => {
      const [ann] = await db.selectList('bank.lazyStatements');
      return Promise.all([run(() => ann.amounts, { propagation: 'NESTED' }), open('beside')]);
    });
    expect(amounts).toEqual([7]);
  });

  test("a call that a plugin holds up does not land in the session's next transaction", async () => {
    const resume = gate();
    const plugins = [{ executor: (_, proceed) => resume.opened.then(proceed) }];
    const { db, added } = await setUp({ plugins });
    for (const executorType of ['SIMPLE', 'BATCH']) {
      await using session = db.openSession({ executorType });
      const late = session.insert('bank.open', { name: 'late' }).catch(({ code }) => code);
      const rolledBack = session.rollback();
      resume.open();
      expect(await Promise.all([late, rolledBack])).toEqual(['TRANSACTION_ENDED', undefined]);
      await session.commit();
    }
    expect(await added()).toEqual([]);
  });

  test('a call that outlives its transaction fails instead of committing by itself', async () => {
    const { run, open, names, added } = await setUp();
    const ended = gate();
    const late = [];
    await run(async () => {
      await names();
      late.push(
        ended.opened.then(() => open('late')),
        ended.opened.then(names),
        ended.opened.then(() => run(() => open('joined'))),
      );
      late.push(ended.opened.then(() => run(() => open('own'), { propagation: 'REQUIRES_NEW' })));
    });
    ended.open();
    const outcomes = await Promise.allSettled(late);
    expect(outcomes.map(({ reason }) => reason?.code)).toEqual([
      'TRANSACTION_ENDED',
      'TRANSACTION_ENDED',
      'TRANSACTION_ENDED',
      undefined,
    ]);
    expect(outcomes[0].reason.message).toContain('bank.open');
    expect(await added()).toEqual(['own']);
  });

  test('rolling back to a savepoint clears the session cache', async () => {
    const { db, run } = await setUp();
    await run(async () => {
      const draft = async (status) => {
        await db.update('bank.add', { name: 'ann', amount: 1 });
        status.setRollbackOnly();
        return db.selectOne('bank.balanceOf', 'ann');
      };
      expect(await run(draft, { propagation: 'NESTED' })).toBe(101);
      expect(await db.selectOne('bank.balanceOf', 'ann')).toBe(100);
    });
  });

  test('afterCommit hooks run outside the transaction, and only for work that was committed', async () => {
    const logger = recordingLogger();
    const { db, run, open, added } = await setUp({ logger });
    const hookThenThrow = (status) => {
      status.afterCommit(() => open('never'));
      throw boom;
    };
    await run(async (status) => {
      status.afterCommit(() => Promise.reject(boom));
      await run(hookThenThrow, { propagation: 'NESTED' }).catch(() => undefined);
      await run(() => db.transactions.current.afterCommit(() => open('hook')), { propagation: 'NESTED' });
      await open('work');
    });
    await expect(run(hookThenThrow)).rejects.toBe(boom);
    expect(await added()).toEqual(['work', 'hook']);
    expect(logger.lines.filter(({ level }) => level === 'error')).toMatchObject([{ err: boom }]);
  });

  test('a read-only transaction refuses writes, and the next one does not', async () => {
    const { run, open, added } = await setUp();
    await expect(run(() => open('no'), { readOnly: true })).rejects.toMatchObject({ code: 'READ_ONLY' });
    await run(() => open('yes'));
    expect(await added()).toEqual(['yes']);
  });

  test('a transaction covers its own datasource only', async () => {
    const [first, second] = [await setUp(), await setUp()];
    await expect(first.run(() => second.open('other').then(first.openAndThrow('own')))).rejects.toBe(boom);
    await expect(second.run(() => first.run(() => second.open('outer')).then(() => Promise.reject(boom)))).rejects.toBe(
      boom,
    );
    expect([await first.added(), await second.added()]).toEqual([[], ['other']]);
  });
});

test('SQL that cannot run in a transaction is not put in one for the sake of the cache', async () => {
  const { db } = await openBank('sqlite', { cached: true });
  await expect(db.update('cachedBank.vacuum')).resolves.toBe(0);
});

test.each([
  { propagation: 'REQUIRE' },
  { isolation: 'snapshot' },
  { readonly: true },
  { timeout: -1 },
  { retries: 0.5 },
  { signal: new AbortController() },
])('refuses the options %o before any work', async (options) => {
  const { db } = await openBank('sqlite');
  await expect(db.transactions.run(() => expect.unreachable(), options)).rejects.toMatchObject({
    code: 'INVALID_ARGUMENT',
  });
});
