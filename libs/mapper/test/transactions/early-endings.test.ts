import { join } from 'node:path';
import { scratchDatabase, scratchFolder } from '@tybatis/testing';
import { createSessionFactory, defineMapper, insert, raw, selectList, update } from 'tybatis';
import { mysql } from 'tybatis/mysql';
import { sqlite } from 'tybatis/sqlite';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { recordingLogger } from '../support/bank.js';

const add = "insert into entry values ('inner')";
const schema = `create table entry (note varchar(9) primary key);
  create procedure plain() ${add};
  create procedure rolls_back() begin ${add}; rollback; end;
  create procedure starts_again() begin rollback; set autocommit = 1; start transaction; end;
  create procedure chains() rollback and chain;
  create procedure commits() begin start transaction; ${add}; commit; end;
  create procedure leaves_open() begin start transaction; ${add}; end;
  create procedure alters() begin ${add}; alter table entry comment 'x'; end;
  create procedure commits_and_deadlocks() begin commit; signal sqlstate '40001' set mysql_errno = 1213; end;
  create procedure deadlocks() begin rollback; signal sqlstate '40001' set mysql_errno = 1213; end;`;

const mapper = defineMapper('m', {
  add: insert('insert into entry values (#{note})'),
  run: update('${sql}'),
  rows: selectList('${sql}'),
});

let database;
beforeAll(async () => (database = await scratchDatabase(schema)));
afterAll(() => database.drop());

async function open(dataSource = mysql(database.url, { multipleStatements: true }), name = 'default') {
  const logger = recordingLogger();
  const db = await createSessionFactory({ name, dataSource, mappers: [mapper], logger });
  onTestFinished(() => db.close());
  const run = (sql) => db.update('m.run', { sql: raw(sql) });
  await run('create table if not exists entry (note varchar(9) primary key)');
  await run('delete from entry');
  const notes = async () =>
    (await db.selectList('m.rows', { sql: raw('select note from entry order by 1') })).map(({ note }) => note).join();
  const add = (note) => db.insert('m.add', { note });
  /** The code that a transaction ends with, and what it leaves stored. */
  const outcomeOf = async (work, options = {}) => [
    await db.transactions.run(work, options).then(
      () => 'done',
      (error) => error.code,
    ),
    await notes(),
  ];
  return { db, run, add, notes, outcomeOf, logs: logger.lines };
}

describe('a statement that ends its transaction', () => {
  test.for([
    ['call plain()', 'done', 'after,before,inner'],
    ['call commits()', 'done', 'after,before,inner'],
    ['call leaves_open()', 'done', 'after,before,inner'],
    ['call alters()', 'done', 'after,before,inner'],
    ["alter table entry comment 'y'", 'done', 'after,before'],
    ['call rolls_back()', 'TRANSACTION_ROLLED_BACK', ''],
    ['call chains()', 'TRANSACTION_ROLLED_BACK', ''],
    ['select 1; rollback', 'TRANSACTION_ROLLED_BACK', ''],
    ['call starts_again()', 'TRANSACTION_ENDED', ''],
    ['create table entry (a int)', 'TRANSACTION_ENDED', 'before'],
  ])('%s gives %s, even if its error is caught', async ([sql, code, stored]) => {
    const { run, add, outcomeOf } = await open();
    const work = async () => {
      await add('before');
      await run(sql).catch(() => undefined);
      await add('after');
    };
    expect(await outcomeOf(work)).toEqual([code, stored]);
  });

  test('is noticed behind a cursor and in a session', async () => {
    const { db, notes } = await open();
    await using session = db.openSession();
    await session.insert('m.add', { note: 'before' });
    const rows = session.selectCursor('m.rows', { sql: raw('call chains()') })[Symbol.asyncIterator]();
    await expect(rows.next()).rejects.toMatchObject({ code: 'TRANSACTION_ROLLED_BACK' });
    await expect(session.commit()).rejects.toMatchObject({ code: 'TRANSACTION_ROLLED_BACK' });
    expect(await notes()).toBe('');
  });

  test('loses nothing where nothing was written before it', async () => {
    const { run, add, outcomeOf } = await open();
    expect(await outcomeOf(() => run('call rolls_back()').then(() => add('after')))).toEqual(['done', 'after']);
  });

  test.for(['call commits()', 'call leaves_open()', 'start transaction', "alter table entry comment 'z'"])(
    'a rollback after %s is not reported as whole',
    async (sql) => {
      const { run, add, outcomeOf } = await open();
      const [code, stored] = await outcomeOf(async (status) => {
        await add('before');
        await run(sql);
        await add('after');
        status.setRollbackOnly();
      });
      expect([code, stored]).toEqual(['TRANSACTION_ENDED', expect.stringMatching(/^before/)]);
    },
  );

  test("leaves the application's own error unchanged, and logs what stays", async () => {
    const { db, run, logs } = await open();
    const own = new Error('own');
    await expect(db.transactions.run(() => run('call commits()').then(() => Promise.reject(own)))).rejects.toBe(own);
    expect(logs.filter(({ level }) => level === 'error')).toMatchObject([
      { message: expect.stringMatching(/not whole/) },
    ]);
  });

  test.for([
    ['deadlocks', 'DEADLOCK', '', 3],
    ['commits_and_deadlocks', 'TRANSACTION_ENDED', '1', 1],
  ])('is retried only if none of it is stored: %s', async ([name, code, stored, expected]) => {
    const { run, add, outcomeOf } = await open();
    let attempts = 0;
    const work = () => add(String((attempts += 1))).then(() => run(`call ${name}()`));
    expect([...(await outcomeOf(work, { retries: 2 })), attempts]).toEqual([code, stored, expected]);
  });

  test('is noticed on SQLite too', async () => {
    const { run, add, outcomeOf } = await open(sqlite(':memory:'));
    const work = (sql) => () => add('before').then(() => run(sql));
    expect(await outcomeOf(work('rollback'))).toEqual(['TRANSACTION_ROLLED_BACK', '']);
    expect(await outcomeOf(work('commit'))).toEqual(['done', 'before']);
  });
});

test('a call outside a transaction commits what its procedure left open', async () => {
  const { run, notes } = await open();
  await run('call leaves_open()');
  expect(await notes()).toBe('inner');
});

describe("a write inside another datasource's transaction", () => {
  async function pair() {
    const folder = scratchFolder();
    onTestFinished(() => folder.remove());
    const [a, b] = [
      await open(sqlite(join(folder.path, 'a.db')), 'a'),
      await open(sqlite(join(folder.path, 'b.db')), 'b'),
    ];
    return { a, b, warnings: () => [...a.logs, ...b.logs].filter(({ level }) => level === 'warn') };
  }

  test.for([
    ['by itself', (_b, write) => write()],
    ['in a transaction of its own', (b, write) => b.db.transactions.run(write)],
  ])('is warned of once: %s', async ([, send]) => {
    const { a, b, warnings } = await pair();
    for (const note of ['x', 'y']) await a.db.transactions.run(() => send(b, () => b.add(note)));
    expect(warnings()).toMatchObject([{ statement: 'm.add', message: expect.stringMatching(/"b" inside .* "a"/) }]);
  });

  test('is not where the other can still undo it, or has stepped aside', async () => {
    const { a, b, warnings } = await pair();
    await b.db.transactions.run(() => a.db.transactions.run(() => b.add('outer')));
    await a.db.transactions.run(async (status) => {
      await b.notes();
      await a.db.transactions.run(() => b.add('aside'), { propagation: 'NOT_SUPPORTED' });
      status.afterCommit(() => b.add('later'));
    });
    expect([warnings(), await b.notes()]).toEqual([[], 'aside,later,outer']);
  });
});
