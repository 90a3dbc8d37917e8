import { once } from 'node:events';
import { createServer } from 'node:http';
import { inProcessCache } from 'tybatis';
import { beginTestTransaction, rollBackEachTest } from 'tybatis/testing';
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, test, vi } from 'vitest';
import { databases, notes, openShop } from './shop.js';

const undo = new Error('undo');
const codeOf = (promise) =>
  promise.then(
    () => 'done',
    (error) => error.code ?? error.message,
  );

describe.each(Object.keys(databases))('on %s', (kind) => {
  let shop, db, mapper;
  const add = (body) => mapper.add({ body });
  const run = (work, propagation = 'REQUIRED') => db.transactions.run(work, { propagation });
  const failing = (work, propagation?) =>
    codeOf(run((status) => work(status).then(() => Promise.reject(undo)), propagation));

  beforeAll(async () => ({ db, mapper } = shop = await openShop(kind)));
  afterAll(() => shop.close());
  // Hooks that come first end last, so this sees what each test has left.
  afterEach(async () => expect(await mapper.bodies()).toEqual([]));

  // SQLite has one writer at a time, so outside a test these would wait for themselves.
  const withTwoWriters = {
    'REQUIRES_NEW outlasts the rollback around it': () =>
      failing(async () => {
        await add('outer');
        await run(() => add('inner'), 'REQUIRES_NEW');
        await failing(() => add('failed'), 'REQUIRES_NEW');
        await add('later');
      }),
    'NOT_SUPPORTED outlasts a rollback to a savepoint': () =>
      run(async () => {
        await add('outer');
        return failing(() => add('nested').then(() => run(() => add('free'), 'NOT_SUPPORTED')), 'NESTED');
      }),
    // Not a duplicate key, after which MySQL holds a lock that the second writer would wait for.
    'REQUIRES_NEW runs after a statement has failed': () =>
      failing(() => add('outer').then(() => add(null).catch(() => run(() => add('audit'), 'REQUIRES_NEW')))),
    async 'two sessions end in the order in which they began'() {
      await using first = db.openSession();
      await using second = db.openSession();
      await first.insert('notes.add', { body: 'first' });
      await second.insert('notes.add', { body: 'second' });
      await first.rollback();
      await second.insert('notes.add', { body: 'third' });
      await second.commit();
    },
  };
  const scenarios = {
    ...withTwoWriters,
    async 'a commit stays and a rollback does not'() {
      const hooks = [];
      const work = (body) => async (status) => {
        status.afterCommit(() => add(`after ${body}`).then(() => hooks.push([body, db.transactions.current])));
        await add(body);
      };
      return [await run(work('kept')), await failing(work('lost')), hooks];
    },
    'no transaction is running': async () => [
      db.transactions.current,
      await codeOf(run(() => add('mandatory'), 'MANDATORY')),
      await codeOf(run(() => add('never'), 'NEVER')),
      await failing(() => add('supports'), 'SUPPORTS'),
    ],
    'joined work vetoes the commit': () => codeOf(run(() => add('outer').then(() => failing(() => add('joined'))))),
    'NESTED work fails alone': () =>
      run(async () => [
        await add('a'),
        await codeOf(run(() => add('b').then(() => add('a')), 'NESTED')),
        await add('c'),
      ]),
    'a failed statement spoils nothing after it': async () => [await add('a'), await codeOf(add('a')), await add('b')],
    'a transaction swallows a failure': () =>
      codeOf(run(async () => [await add('a'), await codeOf(add('a')), await codeOf(add('b'))])),
    'a read-only transaction cannot write': () => codeOf(db.transactions.run(() => add('a'), { readOnly: true })),
    'transactions run side by side': () =>
      Promise.all(
        ['a', 'b', 'c', 'd'].map((body, at) => (at % 2 ? run : failing)(() => add(body).then(() => add(`${body}2`)))),
      ),
    async 'a session that is closed rolls back'() {
      await using session = db.openSession({ executorType: 'BATCH' });
      await session.insert('notes.addQuietly', { body: 'kept', parent: null });
      await session.commit();
      await session.insert('notes.addQuietly', { body: 'lost', parent: null });
      await session.flushStatements();
    },
    async 'a loop over a cursor writes'() {
      await add('a');
      for await (const { body } of mapper.each()) await add(`${body}2`);
    },
  };

  test.for(Object.keys(scenarios))('as without a test transaction: %s', async (name) => {
    const play = async () => [await scenarios[name](), await mapper.bodies()];
    const testTransaction = beginTestTransaction();
    const inside = await play().finally(testTransaction.rollback);
    expect(await mapper.count()).toBe(0);
    if (kind === 'sqlite' && name in withTwoWriters)
      expect(inside[1].join()).toMatch(/^(inner|free,outer|audit|second,third)$/);
    else expect(inside).toEqual(await play().finally(() => shop.run('delete from note')));
  });

  describe('rollBackEachTest', () => {
    rollBackEachTest({ beforeEach, afterEach });

    test('rows that outlast a rollback keep their keys', async () => {
      let written;
      await failing(async () => {
        await add('outer');
        await run(async () => {
          const parent = { body: 'parent' };
          await mapper.add(parent);
          await mapper.addQuietly({ body: 'child', parent: parent.id });
          await mapper.addTwo({ body: 'first', key: kind === 'postgres' ? 'default' : 'null' });
          written = (await mapper.all()).filter(({ body }) => body !== 'outer');
        }, 'REQUIRES_NEW');
      });
      expect(await mapper.all()).toEqual(written);
      expect(written.length).toBeGreaterThan(1);
    });

    test('transactions that read and then write take turns', async () => {
      await Promise.all([1, 2, 3].map(() => run(async () => add(`number ${await mapper.count()}`))));
      expect(await mapper.bodies()).toEqual(['number 0', 'number 1', 'number 2']);
    });

    test('a server with a factory of its own shares the transaction', async () => {
      const own = await shop.open();
      const server = createServer((request, response) => {
        void own.transactions.run(() => own.insert('notes.add', { body: request.url })).then(() => response.end());
      }).listen(0, '127.0.0.1');
      await once(server, 'listening');
      const get = (path) =>
        fetch(`http://127.0.0.1:${server.address().port}${path}`, { headers: { connection: 'close' } });
      await get('/first');
      await failing(() => add('outer').then(() => get('/second')));
      server.close();
      await own.close();
      expect(await mapper.bodies()).toEqual(['/first', '/second']);
    });

    test('fake timers stop nothing', async () => {
      vi.useFakeTimers();
      await run(() => add('outer').then(() => run(() => add('inner'), 'REQUIRES_NEW'))).finally(vi.useRealTimers);
      expect(await mapper.count()).toBe(2);
    });

    test('one inside another sees its rows, and must end first', async () => {
      await add('fixture');
      const [middle, inner] = [beginTestTransaction(), beginTestTransaction()];
      await failing(() => add('lost').then(() => run(() => add('inner'), 'REQUIRES_NEW')));
      expect(await mapper.bodies()).toEqual(['fixture', 'inner']);
      expect(await codeOf(middle.rollback())).toBe('TRANSACTION_FORBIDDEN');
      await inner.rollback();
      await middle.rollback();
      expect(await mapper.bodies()).toEqual(['fixture']);
    });

    test('one that a test leaves open ends with it', async () => {
      beginTestTransaction();
      await add('left');
      expect(await mapper.count()).toBe(1);
    });

    test('SQL that would commit is refused', async () => {
      await add('a');
      const ddl = kind === 'mysql' ? ['create table other (id int)', 'truncate note', 'lock tables note write'] : [];
      for (const sql of ['commit', 'begin', 'delete from note; commit', ...ddl])
        expect(await codeOf(shop.run(sql)), sql).toBe('TRANSACTION_FORBIDDEN');
      await shop.run('create temporary table scratch (id int)');
      expect(await mapper.count()).toBe(1);
    });
  });

  test('the cache is neither read nor written', async () => {
    const provider = inProcessCache();
    await using cached = await shop.open({ cache: provider });
    const lookups = [];
    cached.observe({ onCache: ({ hit }) => lookups.push(hit) });
    const { count, bodies, add } = cached.getMapper(notes);
    expect(await count()).toBe(0);
    const testTransaction = beginTestTransaction();
    await add({ body: 'a' });
    await cached.transactions.run(() => add({ body: 'b' }).then(() => bodies()));
    await cached.cache.invalidate();
    expect([await count(), await bodies()]).toEqual([2, ['a', 'b']]);
    await testTransaction[Symbol.asyncDispose]();
    expect([await count(), await bodies()]).toEqual([0, []]);
    expect(lookups).toEqual([false, true, false]);
  });

  test('a transaction that the test left open commits nothing', async () => {
    const testTransaction = beginTestTransaction();
    await using session = db.openSession();
    await session.insert('notes.add', { body: 'a' });
    await testTransaction.rollback();
    expect(await codeOf(session.commit())).toBe('TRANSACTION_ENDED');
  });

  test.runIf(kind === 'mysql')('a procedure that commits fails the test', async () => {
    await shop.run('create procedure ends() commit');
    const testTransaction = beginTestTransaction();
    expect(await codeOf(shop.run('call ends()'))).toBe('TRANSACTION_ENDED');
    expect(await codeOf(add('a'))).toBe('TRANSACTION_ENDED');
    await expect(testTransaction.rollback()).rejects.toThrow('what the test wrote may be stored');
  });
});

test('rollBackEachTest names the hooks that it needs', () => {
  expect(() => rollBackEachTest()).toThrow('{ beforeEach, afterEach }');
});
