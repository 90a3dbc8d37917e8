import { patience, sharedRedisUrl, tcpProxy } from '@tybatis/testing';
import { Redis } from 'ioredis';
import { redisCache } from 'tybatis/redis';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { libraryDatabase, openLibrary, patient } from './support/library.js';
import { command, ownRedis } from './support/servers.js';

async function proxyTo(url) {
  const proxy = await tcpProxy(url);
  onTestFinished(() => proxy.close());
  return proxy;
}

/** One factory that reaches Redis through a proxy, and one that reaches it directly. */
async function openPair(options = {}, target = (url): any => url) {
  const [database, url] = [await libraryDatabase(), await sharedRedisUrl()];
  const proxy = await proxyTo(url);
  const near = await openLibrary(database, redisCache(url, patient));
  const far = await openLibrary(database, redisCache(target(proxy.url), options));
  await cached(far);
  return { database, proxy, near, far };
}

function cached({ read }, name = 'Ann') {
  return vi.waitFor(async () => expect(await read()).toBe(`${name} from the cache`), patience);
}

function defaultClient(url) {
  const client = new Redis(url).on('error', () => undefined);
  onTestFinished(() => client.disconnect());
  return client;
}

describe.each([
  { fault: 'hang', client: 'its own connection', target: undefined },
  { fault: 'cut', client: 'its own connection', target: undefined },
  { fault: 'cut', client: 'a client with default settings', target: defaultClient },
])('after a $fault of $client', ({ fault, target }) => {
  it('answers reads, lets writes go on, makes up for them and caches again', async () => {
    const { proxy, near, far } = await openPair({}, target);
    proxy[fault]();
    expect(await far.read()).toBe('Ann from the database');
    expect(await far.db.transactions.run(() => far.read())).toBe('Ann from the database');
    expect(await far.db.cache.isAvailable()).toBe(false);
    await far.rename('Al');
    await far.rename('Amy');
    expect(await far.read()).toBe('Amy from the database');
    // The documented limit of the default.
    expect(await near.read()).toBe('Ann from the cache');

    proxy.restore();
    const seen = new Set();
    await vi.waitFor(async () => expect(seen.add(await far.read())).toContain('Amy from the cache'), patience);
    expect([...seen].join()).not.toMatch('Ann');
    await cached(near, 'Amy');
    expect(far.logs.slice(-2)).toMatchObject([
      { message: expect.stringContaining('unavailable') },
      { message: 'Redis is available again' },
    ]);
  });
});

it('adds under 250 ms to the read that meets a hung Redis', async () => {
  const { proxy, far } = await openPair();
  // A busy machine can add any time to one attempt, so the best counts.
  await vi.waitFor(async () => {
    proxy.restore();
    await cached(far);
    proxy.hang();
    const startedAt = performance.now();
    expect(await far.db.transactions.run(() => far.read())).toBe('Ann from the database');
    expect(performance.now() - startedAt).toBeLessThan(250);
  }, patience);
});

it('refuses writes, and keeps the promise, when told to', async () => {
  const { proxy, near, far } = await openPair({ onOutage: 'refuse-writes' });
  proxy.hang();
  const refused = { code: 'CACHE_UNAVAILABLE' };
  await expect(far.rename('Amy')).rejects.toMatchObject(refused);
  await expect(far.db.transactions.run(() => far.rename('Amy'))).rejects.toMatchObject(refused);
  await expect(far.run('truncate book')).rejects.toMatchObject(refused);
  await expect(far.db.cache.invalidate()).rejects.toMatchObject(refused);
  expect(await far.read('joined')).toBe('Ann: Tides from the database');
  proxy.restore();
  await vi.waitFor(() => far.rename('Abe'), patience);
  expect(await near.read()).toBe('Abe from the database');
});

it('still invalidates while Redis is only too slow for reads', async () => {
  const { proxy, near, far } = await openPair({ writeTimeoutMs: 20_000 });
  proxy.hang();
  await far.read();
  const renamed = far.rename('Amy');
  setTimeout(() => proxy.restore(), 100);
  await renamed;
  expect(await near.read()).toBe('Amy from the database');
});

it('keeps the snapshot of a transaction that began while Redis was away', async () => {
  const { proxy, near, far } = await openPair();
  proxy.cut();
  await using session = far.db.openSession();
  await far.read('uncachedName', 1, session);
  await near.rename('Amy');
  proxy.restore();
  await cached(far, 'Amy');
  expect(await far.read('name', 1, session)).toBe('Ann from the database');
});

it('starts without Redis', async () => {
  const proxy = await proxyTo(await sharedRedisUrl());
  proxy.cut();
  const library = await openLibrary(await libraryDatabase(), redisCache(proxy.url));
  expect(await library.read()).toBe('Ann from the database');
  proxy.restore();
  await cached(library);
});

it('warns when it closes with invalidations owed', async () => {
  const { proxy, far } = await openPair();
  proxy.cut();
  await far.rename('Amy');
  await far.db.close();
  expect(far.logs.at(-1).message).toMatch('closing while Redis is away');
});

it('keeps the marker when the reply to COMMIT is lost', async () => {
  const [database, url] = [await libraryDatabase(), await sharedRedisUrl()];
  const proxy = await proxyTo(database.url);
  const { read, rename } = await openLibrary(proxy, redisCache(url, { ...patient, markerMs: 60_000 }));
  await read();
  void proxy.swallowReply(/commit\s*$/i);
  await expect(rename('Amy')).rejects.toMatchObject({ code: 'OUTCOME_UNKNOWN' });
  expect([await read(), await read()]).toEqual(Array(2).fill('Amy from the database'));
});

it('invalidates when Redis is full', async () => {
  const { url } = await ownRedis();
  const library = await openLibrary(
    await libraryDatabase(),
    redisCache(url, { ...patient, onOutage: 'refuse-writes' }),
  );
  await cached(library);
  await command(url, 'config', 'set', 'maxmemory', '1');
  await library.rename('Amy');
  expect([await library.read(), library.logs]).toEqual(['Amy from the database', []]);
});

it('lets every key expire, shows no value in one, and survives damaged keys and lost scripts', async () => {
  const { url } = await ownRedis();
  const database = await libraryDatabase();
  const open = () => openLibrary(database, redisCache(url, { ...patient, keyPrefix: 'app:' }));
  await (await open()).read('name', 'private');
  const keys = await command(url, 'keys', '*');
  expect(keys).toEqual(Array(2).fill(expect.stringMatching(/^app:\{[\w-]+\}:(ledger|v1:[\w-]{43})$/)));
  for (const key of keys) expect(await command(url, 'pttl', key)).toBeGreaterThan(0);

  const entry = keys.find((key) => !key.endsWith('ledger'));
  const damages = [
    ['hset', entry, 'payload', 'junk'],
    ['hdel', entry, 'payload'],
    ['hset', entry, 'stamp', '{}'],
  ];
  for (const [name, ...args] of [...damages, ...keys.map((key) => ['set', key, 'junk'])]) {
    await command(url, name, ...args);
    await command(url, 'script', 'flush');
    const { read } = await open();
    expect([await read('name', 'private'), await read('name', 'private')]).toEqual([
      ' from the database',
      ' from the cache',
    ]);
  }
});
