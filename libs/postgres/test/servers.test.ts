import { chownSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { inspect } from 'node:util';
import { selfSignedCertificate, startPgBouncer, startPostgres } from '@tybatis/local-servers';
import { patience, scratchPostgres } from '@tybatis/testing';
import { postgres } from 'tybatis/postgres';
import { expect, onTestFinished, test, vi } from 'vitest';
import { code, failureOf, newDatabase, open, rows } from './support.js';

test.each([
  ['mysql://app:hunter2@host/shop'],
  ['postgres://app:hunter2@'],
  ['postgres://app:hunter2/x@host/shop'],
  ['postgres://app:12?hunter2@host/shop'],
  ['postgres://app:hunter2%@host/shop'],
  ['postgres://app:hunter2@host/shop?sslmode=maybe'],
  ['postgres://app:hunter2@host/shop?conectionLimit=1'],
  ['postgres://app:hunter2@host/shop%00options'],
])('%s is refused without its password', (url) => {
  const error = (() => {
    try {
      return postgres(url);
    } catch (thrown) {
      return thrown;
    }
  })();
  expect(error).toMatchObject(code('INVALID_CONFIG'));
  expect(inspect(error)).not.toContain('hunter2');
});

test("a URL takes libpq's and JDBC's names", async () => {
  const { url } = await newDatabase('create schema "A b"');
  const source = open(`${url}?currentSchema="A b", public&application_name=shop&connect_timeout=60&sslmode=prefer`);
  const sql = "select current_schemas(false), current_setting('application_name')";
  expect(await rows(source, sql)).toEqual([[['A b', 'public'], 'shop']]);
});

test('TLS is checked as its mode says, and a password stays secret', async () => {
  const server = await startPostgres();
  onTestFinished(() => server.stop());
  const admin = await scratchPostgres("create role app login password 'hunter2'", server.url);
  const url = admin.url.replace('postgres@', 'app:hunter2@');
  const isEncrypted = async (address, options?) =>
    (await rows(open(address, options), 'select ssl from pg_stat_ssl where pid = pg_backend_pid()'))[0][0];
  await expect(isEncrypted(`${url}?sslmode=require`)).rejects.toThrow('does not support SSL');

  const { cert, key } = selfSignedCertificate();
  const hba = 'host all postgres all trust\nhostssl all app all scram-sha-256\n';
  const data = join(server.dataDir, 'data');
  for (const [name, text] of Object.entries({ 'server.crt': cert, 'server.key': key, 'pg_hba.conf': hba })) {
    writeFileSync(join(data, name), text, { mode: 0o600 });
    chownSync(join(data, name), statSync(data).uid, statSync(data).gid);
  }
  await admin.query('alter system set ssl = on');
  await admin.query('select pg_reload_conf()');
  await vi.waitFor(
    async () => expect(await isEncrypted(`${url}?sslmode=require&channel_binding=require`)).toBe(true),
    patience,
  );

  const sslCa = join(data, 'server.crt');
  const misnamed = url.replace('127.0.0.1', 'localhost');
  expect(await isEncrypted(url, { ssl: { ca: cert } })).toBe(true);
  expect(await isEncrypted(misnamed, { sslCa, sslMode: 'verify-ca' })).toBe(true);
  for (const [address, options, message] of [
    [url, {}, 'sslMode=require'],
    [url, { ssl: true }, 'sslCa'],
    [misnamed, { sslCa }, 'Hostname'],
    [url.replace('hunter2', 'hunter22'), { sslCa }, 'password authentication failed'],
    [admin.url, { sslCa, channelBinding: 'require' }, 'channelBinding'],
  ]) {
    const error = await failureOf(isEncrypted(address, options));
    expect(error).toMatchObject({ ...code('CONNECTION_FAILED'), message: expect.stringContaining(message) });
    expect(inspect(error, { showHidden: true })).not.toContain('hunter2');
  }
  const source = open(url, { sslCa, cancelTimeoutMs: 30_000 });
  await rows(source, 'select 1');
  const stopped = await failureOf(rows(source, 'do $$ begin perform pg_sleep(600); end $$', [], { timeoutMs: 200 }));
  expect(stopped).toMatchObject(code('STATEMENT_TIMEOUT'));
});

test('PgBouncer in transaction mode needs no option', async ({ skip }) => {
  const database = await newDatabase('create table t (id int, tag uuid)');
  const bouncer = await startPgBouncer(database.url, 2);
  if (!bouncer) return skip('PgBouncer is not installed');
  onTestFinished(() => bouncer.stop());
  const tag = 'aaaaaaaa-0000-4000-8000-000000000001';
  const zones = ['UTC', 'Asia/Seoul'];
  const sources = zones.map((timezone) =>
    open(`${bouncer.url}/${database.name}`, { timezone, cancelTimeoutMs: 30_000 }),
  );
  const work = async (_, id) => {
    const source = sources[id % 2];
    const connection = await source.acquire('primary');
    await connection.begin({});
    await rows(connection, 'insert into t values (?, ?)', [id, tag]);
    await connection.commit();
    const stream = await connection.stream({ sql: 'select generate_series(1, ?)', values: [100] });
    let count = 0;
    for (let chunk; (chunk = await stream.read());) count += chunk.length;
    connection.release();
    const found = await rows(source, "select id, current_setting('timezone') from t where id = ? and tag = ?", [
      id,
      tag,
    ]);
    expect([count, found]).toEqual([100, [[id, zones[id % 2]]]]);
  };
  await Promise.all(Array.from({ length: 40 }, work));
  const stopped = await failureOf(
    rows(sources[0], 'do $$ begin perform pg_sleep(600); end $$', [], { timeoutMs: 200 }),
  );
  expect(stopped).toMatchObject(code('STATEMENT_TIMEOUT'));
  expect(await rows(sources[0], 'select count(*) from t')).toEqual([[40]]);
});
