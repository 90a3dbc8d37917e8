import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createServer } from 'node:tls';
import { inspect } from 'node:util';
import { freePort } from '@tybatis/local-servers';
import { patience, scratchFolder, sharedRedisUrl } from '@tybatis/testing';
import { Redis } from 'ioredis';
import { redisCache } from 'tybatis/redis';
import { expect, it, onTestFinished, vi } from 'vitest';
import { libraryDatabase, mapperFile, mapperOf, openLibrary, patient } from './support/library.js';
import { command, ownRedis, ownSentinel } from './support/servers.js';

async function expectToCache({ read, rename }) {
  await vi.waitFor(async () => expect(await read()).toBe('Ann from the cache'), patience);
  await rename('Amy');
  expect(await read()).toBe('Amy from the database');
}

const ledgerOn = async ({ url }) => (await command(url, 'keys', '*:ledger'))[0];
/** Spares the test a wait of 15 seconds. */
const endFailoverPause = async (server) => command(server.url, 'hdel', await ledgerOn(server), '!failover');

it.each([
  { lazyConnect: true, keyPrefix: 'mine:' },
  { protocol: 2, stringNumbers: true, enableOfflineQueue: false },
  { enableAutoPipelining: true },
])('works with a client that has %o, and leaves it open', async (options: any) => {
  const client = new Redis(await sharedRedisUrl(), options);
  onTestFinished(() => client.disconnect());
  const library = await openLibrary(await libraryDatabase(), redisCache(client, patient));
  await expectToCache(library);
  const listeners = () => client.listenerCount('close') + client.listenerCount('ready');
  const whileOpen = listeners();
  await library.db.close();
  expect([await client.ping(), listeners()]).toEqual(['PONG', whileOpen - 2]);
});

it('takes one command for the hits of one tick, and closes a connection of its own', async () => {
  const { url } = await ownRedis();
  const { db, read } = await openLibrary(await libraryDatabase(), redisCache(url, patient));
  await read('byId');
  await command(url, 'config', 'resetstat');
  expect(await Promise.all([read('byId'), read('byId')])).toEqual(Array(2).fill(expect.stringMatching(/cache$/)));
  expect((await command(url, 'info', 'commandstats')).match(/eval\w*:calls=\d+/g)).toEqual(['evalsha:calls=1']);
  await db.close();
  await vi.waitFor(
    async () => expect(await command(url, 'info', 'clients')).toMatch('connected_clients:1\r'),
    patience,
  );
});

it('never shows the password', async () => {
  const { port } = await ownRedis('--requirepass', 'p@ss w/rd');
  const database = await libraryDatabase();
  const url = (password) => `redis://:${encodeURIComponent(password)}@127.0.0.1:${port}`;
  const provider = redisCache(url('hunter2'), { onOutage: 'refuse-writes' });
  const { db, read, rename, logs } = await openLibrary(database, provider);
  const error = await rename('Amy').catch((thrown) => thrown);
  expect([error.code, await read()]).toEqual(['CACHE_UNAVAILABLE', 'Ann from the database']);
  expect(inspect([logs, error, provider, db], { depth: 20, showHidden: true })).not.toMatch('hunter2');
  expect(logs[0].message).toMatch('Redis is unavailable');
  await expectToCache(await openLibrary(database, redisCache(url('p@ss w/rd'), patient)));
});

it.each([
  ['http://:hunter2@127.0.0.1', {}, 'must look like'],
  ['redis://:hunter2#@127.0.0.1', {}, 'must look like'],
  ['redis://:hunter2%@127.0.0.1', {}, '%25'],
  [undefined, {}, 'URL or an ioredis client'],
  ['redis://127.0.0.1', { onoutage: 'refuse-writes' }, 'did you mean "onOutage"'],
  ['redis://127.0.0.1', { onOutage: 'refuse' }, 'onOutage must be'],
  ['redis://127.0.0.1', { ttlMs: 0 }, 'ttlMs must be'],
  ['redis://127.0.0.1', { keyPrefix: '{}' }, 'hash tag'],
  ['redis://127.0.0.1', { dependencies: { a: 'b' } }, 'list of table names'],
])('refuses %s with %o', (target, options: any, reason) => {
  const expected = { code: 'INVALID_CONFIG', message: expect.stringContaining(reason) };
  expect(() => redisCache(target, options)).toThrow(expect.objectContaining(expected));
  expect(() => redisCache(target, options)).not.toThrow('hunter2');
});

it('connects over TLS, and only to a server that it trusts', async () => {
  const folder = scratchFolder();
  onTestFinished(() => folder.remove());
  const [key, cert] = [join(folder.path, 'key.pem'), join(folder.path, 'cert.pem')];
  const request = 'req -x509 -newkey rsa:2048 -nodes -days 1 -subj /CN=redis -addext subjectAltName=IP:127.0.0.1';
  execFileSync('openssl', [...request.split(' '), '-keyout', key, '-out', cert], { stdio: 'ignore' });
  const port = await freePort();
  await ownRedis('--tls-port', `${port}`, '--tls-cert-file', cert, '--tls-key-file', key, '--tls-ca-cert-file', cert);
  const [database, url] = [await libraryDatabase(), `rediss://127.0.0.1:${port}`];
  const tls = { ca: readFileSync(cert), cert: readFileSync(cert), key: readFileSync(key) };
  await expectToCache(await openLibrary(database, redisCache(url, { ...patient, tls })));
  await vi.waitFor(async () => {
    const { logs } = await openLibrary(database, redisCache(url));
    await vi.waitUntil(() => logs.length > 0, patience);
    expect(logs[0].message).toMatch('self-signed certificate');
  }, patience);
});

it('follows a Sentinel failover to a replica that missed an invalidation', async () => {
  const primary = await ownRedis('--repl-diskless-sync-delay', '0');
  const replica = await ownRedis('--replicaof', '127.0.0.1', `${primary.port}`);
  await vi.waitFor(
    async () => expect(await command(replica.url, 'info', 'replication')).toContain('link_status:up'),
    patience,
  );
  const sentinel = await ownSentinel(primary.port);
  const client = new Redis({ sentinels: [{ host: '127.0.0.1', port: sentinel.port }], name: 'main' });
  client.on('error', () => undefined);
  onTestFinished(() => client.disconnect());
  const { read, rename } = await openLibrary(await libraryDatabase(), redisCache(client, patient));
  await read();
  await vi.waitFor(async () => expect(await command(replica.url, 'dbsize')).toBe(2), patience);

  await command(replica.url, 'replicaof', 'no', 'one');
  await rename('Amy');
  await command(sentinel.url, 'sentinel', 'remove', 'main');
  await command(sentinel.url, 'sentinel', 'monitor', 'main', '127.0.0.1', replica.port, 1);
  await primary.halt('SIGKILL');
  const seen = new Set();
  await vi.waitFor(async () => {
    await endFailoverPause(replica);
    expect(seen.add(await read())).toContain('Amy from the cache');
  }, patience);
  expect([...seen].join()).not.toMatch('Ann');
});

it('serves nothing stale while a planned failover has two primaries', async () => {
  const old = await ownRedis('--repl-diskless-sync-delay', '0');
  const next = await ownRedis('--replicaof', '127.0.0.1', `${old.port}`);
  await vi.waitFor(async () => expect(await command(next.url, 'info')).toContain('link_status:up'), patience);
  const database = await libraryDatabase();
  async function openOn({ port }) {
    const sentinel = await ownSentinel(port);
    const client = new Redis({ sentinels: [{ host: '127.0.0.1', port: sentinel.port }], name: 'main' });
    client.on('error', () => undefined);
    onTestFinished(() => client.disconnect());
    return openLibrary(database, redisCache(client, patient));
  }
  const early = await openOn(old);
  await vi.waitFor(async () => expect(await early.read()).toBe('Ann from the cache'), patience);
  await command(next.url, 'replicaof', 'no', 'one');
  const late = await openOn(next);
  // Any server that takes over pauses for a second, which must not be what protects these reads.
  await command(next.url, 'hdel', await ledgerOn(next), '!restart');
  for (const [writer, reader, name] of [
    [late, early, 'Amy'],
    [early, late, 'Abe'],
  ] as const) {
    await reader.read();
    await writer.rename(name);
    expect(await reader.read()).toBe(`${name} from the database`);
  }
});

it('needs no more than the documented ACL, and never falls back to database 0', async () => {
  const { url, port } = await ownRedis();
  const [, rules] = /ACL SETUSER \S+ on >\S+ ([^`]+)/.exec(readFileSync('docs/cache.md', 'utf8'));
  await command(url, 'acl', 'setuser', 'app', 'on', '>secret', ...rules.trim().split(/\s+/));
  const [database, asApp] = [await libraryDatabase(), `redis://app:secret@127.0.0.1:${port}`];
  const xml = `<mapper namespace="authors"><cache size="1"/>
    <select id="name" resultType="string">select name from author where id = #{id}</select></mapper>`;
  const library = await openLibrary(database, redisCache(asApp, patient), {
    mappers: [mapperOf(xml), mapperFile('edits')],
  });
  await expectToCache(library);
  await library.read('name', 2);
  expect([await command(url, 'keys', '*:v1:*'), library.logs]).toEqual([[expect.any(String)], []]);

  const { db, logs } = await openLibrary(database, redisCache(`${url}/99`, patient));
  expect(await db.cache.isAvailable()).toBe(false);
  await vi.waitFor(() => expect(logs[0].message).toMatch('refuses the database number'), patience);
});

it("sends a URL's host as the TLS server name", async () => {
  const names = new Set();
  const server = createServer({ SNICallback: (name, done) => void (names.add(name), done(null)) }).listen(
    0,
    'localhost',
  );
  onTestFinished(() => void server.close());
  await once(server, 'listening');
  await openLibrary(await libraryDatabase(), redisCache(`rediss://localhost:${(server.address() as any).port}`));
  await vi.waitFor(() => expect([...names]).toEqual(['localhost']), patience);
});
