import { inspect } from 'node:util';
import { selfSignedCertificate } from '@tybatis/local-servers';
import { onMysql, patience, scratchFolder, startTestServer } from '@tybatis/testing';
import { afterAll, beforeAll, expect, it, onTestFinished, vi } from 'vitest';
import { cell, open, proxyTo, run } from './support.js';

const { cert, key } = selfSignedCertificate();
const folder = scratchFolder({ 'cert.pem': cert, 'key.pem': key });
let primary;
let replica;

beforeAll(async () => {
  const tls = [`--ssl-cert=${folder.path}/cert.pem`, `--ssl-key=${folder.path}/key.pem`];
  const unusual = [
    '--autocommit=0',
    '--completion-type=RELEASE',
    '--default-time-zone=+09:00',
    '--sql-mode=NO_BACKSLASH_ESCAPES,ANSI_QUOTES',
    '--max-prepared-stmt-count=3',
  ];
  [primary, replica] = await Promise.all([
    startTestServer({ args: ['--server-id=1', '--log-bin=log', ...tls, ...unusual] }),
    startTestServer({ args: ['--server-id=2', '--relay-log=relay', ...(onMysql ? ['--tls-version='] : [])] }),
  ]);
}, 120_000);

afterAll(async () => {
  await Promise.all([primary?.stop(), replica?.stop()]);
  folder.remove();
});

const read = async (source, sql) => (await source.execute({ sql, values: [] }, 'replica')).resultSets[0].rows[0]?.[0];
const reader = (source) => read(source, 'select @@server_id');

it('reads from a replica, skips it while it is dead, and returns to it', async () => {
  const admin = open(replica.url);
  const from = `master_host = '127.0.0.1', master_port = ${primary.port}, master_user = 'root'`;
  await run(
    admin,
    onMysql ? `change replication source to ${from.replaceAll('master', 'source')}` : `change master to ${from}`,
  );
  await run(admin, 'start replica');
  await run(open(primary.url), 'create database shop');
  const source = open(`${primary.url}/shop`, { replicas: [`mysql://127.0.0.1:${replica.port}`], replicaRetryMs: 50 });
  await run(source, 'create table item (name text)');
  await run(source, 'insert into item values (?)', ['a']);
  await vi.waitFor(
    async () => expect(await read(source, 'select concat(name, @@server_id) from item')).toBe('a2'),
    patience,
  );
  expect(await cell(source, 'select @@server_id')).toBe(1);
  await expect(read(source, 'delete from item')).rejects.toMatchObject({ code: 'READ_ONLY' });

  const interrupted = read(source, 'select @@server_id + sleep(if(@@server_id = 2, 60, 0))');
  await vi.waitFor(
    async () =>
      expect(await cell(admin, "select count(*) from information_schema.processlist where state = 'User sleep'")).toBe(
        1,
      ),
    patience,
  );
  await replica.halt('SIGKILL');
  expect([await interrupted, await reader(source)]).toEqual([1, 1]);
  const connection = await source.acquire('replica');
  expect(await cell(connection, 'select @@server_id')).toBe(1);
  connection.release();

  await replica.resume();
  await vi.waitFor(async () => expect(await reader(source)).toBe(2), patience);
  expect(source.poolStats().map(({ name }) => name)).toEqual(['primary', 'replica-1']);
}, 120_000);

it('skips a replica that does not answer', async () => {
  const silent = await proxyTo(replica.url);
  silent.hang();
  const source = open(primary.url, { replicas: [silent.url, replica.url], connectTimeoutMs: 1000 });
  await vi.waitFor(
    async () => expect([await reader(source), await reader(source), await reader(source)]).toEqual([2, 2, 2]),
    patience,
  );
});

it('skips a silent replica even if every caller gives up before it is found dead', async () => {
  const silent = await proxyTo(replica.url);
  silent.hang();
  const source = open(primary.url, { replicas: [silent.url], connectTimeoutMs: 600_000 });
  const impatient = source.execute({ sql: 'select 1', values: [], timeoutMs: 50 }, 'replica');
  await expect(impatient).rejects.toMatchObject({ code: 'STATEMENT_TIMEOUT' });
  expect(await reader(source)).toBe(1);
  silent.restore();
  await vi.waitFor(async () => expect(await reader(source)).toBe(2), patience);
});

it("is not misled by the server's own settings or its limit on prepared statements", async () => {
  const source = open(primary.url, { connectionLimit: 1 });
  expect(await cell(source, 'select @@autocommit')).toBe(1);
  expect(await cell(source, 'select from_unixtime(0)')).toEqual(new Date(0));
  expect(await cell(source, 'select ? as "a?"', ["\\'"])).toBe("\\'");
  for (let n = 0; n < 10; n += 1) expect(await cell(source, `select ${n} + ?`, [1])).toBe(n + 1);
});

it('checks the certificate and its name', async () => {
  const cipher = async (url, ssl) =>
    (await run(open(url, { ssl }), "show status like 'Ssl_cipher'")).resultSets[0].rows[0][1];
  const byName = primary.url.replace('127.0.0.1', 'localhost');
  expect(await cipher(primary.url, false)).toBe('');
  expect(await cipher(primary.url, { ca: cert })).not.toBe('');
  expect(await cipher(primary.url, { rejectUnauthorized: false })).not.toBe('');
  expect(await cipher(byName, { ca: cert, verifyIdentity: false })).not.toBe('');
  await expect(cipher(primary.url, true)).rejects.toThrow(/self.signed/);
  await expect(cipher(byName, { ca: cert })).rejects.toThrow(/does not match/);
  await expect(cipher(replica.url, { ca: cert })).rejects.toMatchObject({ code: 'CONNECTION_FAILED' });
  const secure = open(primary.url, { ssl: { ca: cert } });
  await expect(run(secure, 'select sleep(30)', [], { timeoutMs: 300 })).rejects.toMatchObject({
    code: 'STATEMENT_TIMEOUT',
  });
});

it('signs in with an encoded password, and never shows a wrong one', async () => {
  const password = 'p@ss/w?rd#%é';
  await run(open(primary.url), "create user app@'127.0.0.1' identified by ?", [password]);
  const as = (text) => open(primary.url.replace('root', `app:${encodeURIComponent(text)}`), { sslMode: 'REQUIRED' });
  expect(await cell(as(password), 'select current_user()')).toBe('app@127.0.0.1');
  const error = await cell(as('hunter2'), 'select 1').catch((thrown) => thrown);
  expect(error.message).toMatch(/Access denied/);
  expect(inspect(error, { depth: 9 })).not.toContain('hunter2');
});

it.for([
  ['', false],
  ['sslMode=DISABLED', false],
  ['useSSL=false', false],
  ['sslMode=PREFERRED', true],
  ['sslMode=REQUIRED', true],
  ['ssl-mode=REQUIRED', true],
  ['sslMode=trust', true],
  ['useSSL=true', true],
  ['verifyServerCertificate=false', true],
  ['sslMode=VERIFY_CA&sslCa=CA', true],
  ['sslMode=VERIFY_CA', /self.signed.*sslCa/],
  ['useSSL=true&verifyServerCertificate=true', /self.signed/],
  ['sslMode=REQUIRED&ssl=true', /self.signed/],
  ['sslMode=VERIFY_IDENTITY&sslCa=CA', /does not match/],
  ['sslCa=CA', /does not match/],
])('meets a self-made certificate of another name with ?%s', async ([query, expected]) => {
  const url = `${primary.url.replace('127.0.0.1', 'localhost')}?${query.replace('=CA', `=${folder.path}/cert.pem`)}`;
  const isEncrypted = run(open(url), "show status like 'Ssl_cipher'").then(
    ({ resultSets }) => resultSets[0].rows[0][1] !== '',
  );
  await (expected instanceof RegExp
    ? expect(isEncrypted).rejects.toThrow(expected)
    : expect(isEncrypted).resolves.toBe(expected));
});

it('goes without TLS only where it is merely preferred', async () => {
  expect(await cell(open(replica.url, { sslMode: 'PREFERRED' }), 'select @@server_id')).toBe(2);
  for (const query of ['sslMode=REQUIRED', 'useSSL=true', 'sslMode=PREFERRED&ssl=true'])
    await expect(cell(open(`${replica.url}?${query}`), 'select 1')).rejects.toThrow(/secure connection/);
});

it.runIf(onMysql)('names its own options when an account needs TLS to sign in', async () => {
  await run(open(primary.url), "create user fresh@'127.0.0.1' identified by 'hunter2'");
  const url = primary.url.replace('root', 'fresh:hunter2');
  await expect(cell(open(url), 'select 1')).rejects.toThrow(/sslMode=REQUIRED/);
  expect(await cell(open(`${url}?sslMode=REQUIRED`), 'select 1')).toBe(1);
});

it('logs once why a replica refuses it, and when it is back', async () => {
  const lines = [];
  const source = open(primary.url, { replicas: [`${replica.url}/absent`], replicaRetryMs: 1 });
  const at = (level) => (_fields, message) => lines.push(`${level} ${message}`);
  source.useLogger({ debug: at('debug'), info: at('info'), warn: at('warn'), error: at('error') });
  for (let reads = 0; reads < 20; reads += 1) expect(await reader(source)).toBe(1);
  await run(open(replica.url), 'create database absent');
  await vi.waitFor(async () => expect(await reader(source)).toBe(2), patience);
  expect(lines).toEqual([
    expect.stringMatching(/^warn replica-1 .*Unknown database/),
    'info replica-1 takes reads again',
  ]);
});

it('leaves a primary that has become read-only, but not for a read-only transaction', async () => {
  const admin = open(replica.url);
  for (const sql of ['create database old', 'create table old.t (a int)', "create user clerk@'127.0.0.1'"])
    await run(admin, sql);
  await run(admin, "grant all on old.* to clerk@'127.0.0.1'");
  const source = open(`${replica.url.replace('root', 'clerk')}/old`);
  const threads = async () => {
    const held = await Promise.all([1, 2, 3].map(() => source.acquire('primary')));
    const ids = await Promise.all(held.map((connection) => cell(connection, 'select connection_id()')));
    for (const connection of held) connection.release();
    return ids.sort();
  };
  const before = await threads();
  const held = await source.acquire('primary');
  await held.begin({ readOnly: true });
  await expect(run(held, 'delete from t')).rejects.toMatchObject({ code: 'READ_ONLY' });
  await held.rollback();
  held.release();
  expect(await threads()).toEqual(before);

  const busy = await source.acquire('primary');
  await run(admin, 'set global read_only = 1');
  onTestFinished(() => run(admin, 'set global read_only = 0'));
  await expect(run(source, 'delete from t')).rejects.toMatchObject({ code: 'READ_ONLY' });
  busy.release();
  expect((await threads()).filter((id) => before.includes(id))).toEqual([]);
});

it('takes a zone by its name from a server that knows none, if its clocks do not change', async () => {
  const shanghai = open(primary.url, { timezone: 'Asia/Shanghai' });
  expect(await cell(shanghai, 'select from_unixtime(1700000000)')).toEqual(new Date(1_700_000_000_000));
  await expect(cell(open(primary.url, { timezone: 'Europe/Paris' }), 'select 1')).rejects.toThrow(
    /mysql_tzinfo_to_sql/,
  );
});

it('connects through a socket', async () => {
  const source = open('mysql://root@localhost', { socketPath: `${primary.dataDir}/data/server.sock` });
  expect(await cell(source, 'select @@server_id')).toBe(1);
});

it('recovers from a restart', async () => {
  const source = open(primary.url);
  const held = await source.acquire('primary');
  await held.begin({});
  await Promise.all([1, 2, 3].map(() => cell(source, 'select 1')));
  await primary.halt('SIGKILL');
  await expect(cell(source, 'select 1')).rejects.toMatchObject({ code: expect.stringMatching(/^CONNECTION_/) });
  await primary.resume();
  await expect(held.commit()).rejects.toMatchObject({ code: 'CONNECTION_LOST' });
  held.release();
  expect(await Promise.all([1, 2, 3].map(() => cell(source, 'select 1')))).toEqual([1, 1, 1]);
}, 120_000);
