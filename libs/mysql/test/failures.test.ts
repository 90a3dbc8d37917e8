import { setTimeout as sleep } from 'node:timers/promises';
import { patience } from '@tybatis/testing';
import { expect, it, onTestFinished, vi } from 'vitest';
import { cell, database, open, proxyTo, run } from './support.js';

const accounts = 'create table account (id int primary key, n int); insert into account values (1, 0), (2, 0)';
const code = (expected: string) => ({ code: expected });
const slowWrite = 'update account set n = 1 + sleep(30)';
const sleepers = async (db) =>
  (await db.query("select id from information_schema.processlist where db = ? and state = 'User sleep'", [db.name]))
    .length;

it('stops a statement on the server and keeps the connection and its transaction', async () => {
  const db = await database(accounts);
  const connection = await open(db.url).acquire('primary');
  await connection.begin({});
  await run(connection, 'update account set n = 5 where id = 1');
  await expect(run(connection, slowWrite, [], { timeoutMs: 100 })).rejects.toMatchObject(code('STATEMENT_TIMEOUT'));
  await expect(run(connection, 'select sleep(30)', [], { signal: AbortSignal.timeout(50) })).rejects.toMatchObject(
    code('ABORTED'),
  );
  expect(await sleepers(db)).toBe(0);
  await connection.commit();
  connection.release();
  expect(await db.query('select n from account')).toEqual([{ n: 5 }, { n: 0 }]);
});

it('never kills a later statement, and reports truly whether a write happened', async () => {
  const source = open((await database(accounts)).url, { connectionLimit: 1 });
  let written = 0;
  for (let round = 0; round < 60; round += 1) {
    const racing = run(source, 'update account set n = n + 1 + sleep(0.004) where id = 1', [], {
      timeoutMs: 1 + (round % 6),
    });
    const later = cell(source, 'select sleep(0.01)');
    const outcome = await racing.then(
      () => 'written',
      (error) => error.code,
    );
    expect(['written', 'STATEMENT_TIMEOUT']).toContain(outcome);
    if (outcome === 'written') written += 1;
    expect(await later).toBe(0);
  }
  expect(await cell(source, 'select n from account where id = 1')).toBe(written);
});

it('gives up on a silent server', async () => {
  const proxy = await proxyTo((await database(accounts)).url);
  const source = open(proxy.url, { cancelTimeoutMs: 100, connectTimeoutMs: 1000 });
  const [reader, writer] = await vi.waitFor(
    () => Promise.all([source.acquire('primary'), source.acquire('primary')]),
    patience,
  );
  proxy.hang();
  await expect(run(reader, 'select 1', [], { timeoutMs: 20 })).rejects.toMatchObject(code('STATEMENT_TIMEOUT'));
  await expect(run(writer, 'delete from account', [], { timeoutMs: 20 })).rejects.toMatchObject(
    code('OUTCOME_UNKNOWN'),
  );
  reader.release();
  writer.release();
  await expect(run(source, 'select 1')).rejects.toMatchObject(code('CONNECTION_FAILED'));
});

it('replaces a connection that went silent while idle', async () => {
  const proxy = await proxyTo((await database()).url);
  const source = open(proxy.url, { connectionLimit: 1 });
  const first = await cell(source, 'select connection_id()');
  void proxy.swallowReply('do 0', 'hang');
  const now = performance.now.bind(performance);
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => now() + 6000);
  onTestFinished(() => clock.mockRestore());
  expect(await cell(source, 'select connection_id()')).not.toBe(first);
});

it('tells a lost commit from a lost statement', async () => {
  const db = await database(accounts);
  const proxy = await proxyTo(db.url);
  const source = open(proxy.url);
  const committing = await source.acquire('primary');
  await committing.begin({});
  await run(committing, 'update account set n = 1 where id = 1');
  void proxy.swallowReply('COMMIT');
  await expect(committing.commit()).rejects.toMatchObject(code('OUTCOME_UNKNOWN'));
  committing.release();

  const writing = await source.acquire('primary');
  await writing.begin({});
  void proxy.swallowReply('n = 7');
  await expect(run(writing, 'update account set n = 7')).rejects.toMatchObject(code('CONNECTION_LOST'));
  await expect(writing.commit()).rejects.toMatchObject(code('CONNECTION_LOST'));
  writing.release();

  void proxy.swallowReply('n = 2');
  await expect(run(source, 'update account set n = 2 where id = 2')).rejects.toMatchObject(code('OUTCOME_UNKNOWN'));
  expect(await db.query('select n from account')).toEqual([{ n: 1 }, { n: 2 }]);
});

it('sends nothing more after a deadlock', async () => {
  const source = open((await database(accounts)).url);
  const pair = [await source.acquire('primary'), await source.acquire('primary')];
  const bump = (at, id) => run(pair[at], 'update account set n = n + 1 where id = ?', [id]);
  await Promise.all(pair.map((connection, at) => connection.begin({}).then(() => bump(at, at + 1))));
  const results = await Promise.allSettled([bump(0, 2), bump(1, 1)]);
  const loser = results.findIndex(({ status }) => status === 'rejected');
  expect(results[loser]).toMatchObject({ reason: code('DEADLOCK') });
  expect(pair[loser].inTransaction).toBe(false);
  await expect(bump(loser, 1)).rejects.toMatchObject(code('TRANSACTION_ROLLED_BACK'));
  await expect(pair[loser].commit()).rejects.toMatchObject(code('TRANSACTION_ROLLED_BACK'));
  for (const connection of pair) connection.release();
});

it('keeps a transaction after a lock wait times out', async () => {
  const db = await database(`${accounts}; begin; update account set n = 9 where id = 2`);
  const connection = await open(db.url).acquire('primary');
  await connection.begin({});
  await run(connection, 'update account set n = 1 where id = 1');
  await expect(run(connection, 'select * from account for update nowait')).rejects.toMatchObject(code('LOCK_TIMEOUT'));
  expect(await cell(connection, 'select n from account where id = 1')).toBe(1);
  connection.release();
});

it('notices the implicit commit of DDL, even of DDL that fails', async () => {
  const connection = await open((await database(accounts)).url).acquire('primary');
  await connection.begin({});
  await expect(run(connection, 'create table account (a int)')).rejects.toThrow(/already exists/);
  expect(connection.inTransaction).toBe(false);
  connection.release();
});

it('holds the server back for a slow reader, and fails a stream whose connection dies', async () => {
  const db = await database();
  const proxy = await proxyTo(db.url);
  const digits =
    '(select 0 union select 1 union select 2 union select 3 union select 4 union select 5 union select 6 union select 7)';
  const sql = `select repeat('x', 1000) from ${[...'abcdefgh'].map((name) => `${digits} ${name}`).join()}`;
  const direct = await open(db.url).acquire('primary');
  const slow = await direct.stream({ sql, values: [] });
  await sleep(300);
  expect((await slow.read()).length + (await slow.read()).length).toBeLessThan(1000);
  direct.release();

  const connection = await open(proxy.url).acquire('primary');
  const stream = await connection.stream({ sql, values: [] });
  proxy.cut();
  const readAll = async () => {
    while (await stream.read());
  };
  await expect(readAll()).rejects.toMatchObject(code('CONNECTION_LOST'));
  connection.release();
});

it('stops a statement that outlasts close', async () => {
  const db = await database(accounts);
  const source = open(db.url, { closeTimeoutMs: 10 });
  const writing = run(source, slowWrite).catch((error) => error);
  await vi.waitFor(async () => expect(await sleepers(db)).toBe(1), patience);
  await source.close();
  expect(await writing).toMatchObject(code('OUTCOME_UNKNOWN'));
  await vi.waitFor(async () => expect(await sleepers(db)).toBe(0), patience);
  expect(await db.query('select n from account')).toEqual([{ n: 0 }, { n: 0 }]);
});
