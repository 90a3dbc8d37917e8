// One process of the freshness tests. It reads or writes as its parent says, and reports what it saw and when.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { createSessionFactory } from 'tybatis';
import { mysql } from 'tybatis/mysql';
import { redisCache } from 'tybatis/redis';
import { now } from './checker.js';

const ids = [1, 2];
const pick = (list) => list[Math.floor(Math.random() * list.length)];
/** Rows of `rights` are told from those of `lefts` by their sign. */
const rowOf = (table, id) => (table === 'lefts' ? id : -id);
const quiet = () => undefined;

let db;
let loops = [];
let isRunning = false;
let report;
let beforeRelease;

/** Each takes one safeguard out of a store. */
const sabotages = {
  marker: (store) => (store.mark = async () => undefined),
  lookup(store) {
    const lookup = store.lookup.bind(store);
    store.lookup = (address, held) => lookup(address, held).then((real) => (held ? { found: 'held' } : real));
  },
};

function cacheOf({ redisUrl, options, without }) {
  const provider = redisCache(redisUrl, options);
  function open(identity, logger) {
    const store = provider.open(identity, logger);
    const release = store.release.bind(store);
    store.release = (...args) => (beforeRelease?.(), release(...args));
    sabotages[without]?.(store);
    return store;
  }
  return { ...provider, open };
}

async function read(startedAt) {
  const id = pick(ids);
  const { left, right } = await db.selectOne(pick(['reads.plain', 'reads.joined', 'reads.nested']), id);
  report.samples.push([id, left, startedAt]);
  if (right !== undefined) report.samples.push([-id, right, startedAt]);
  report.calls += 1;
}

/** Its snapshot grows old before it reads, and what it reads is offered to the cache at commit. */
function readInSnapshot() {
  const startedAt = now();
  const work = async () => {
    await db.selectOne('reads.snapshot');
    await sleep(Math.random() * 10);
    await read(startedAt);
    report.inSnapshots += 1;
  };
  return db.transactions.run(work, { isolation: 'REPEATABLE_READ' });
}

async function write(id, version) {
  const table = pick(['lefts', 'rights']);
  const set = () => db.update('writes.set', { table, id, version });
  const startedAt = now();
  try {
    await (version % 2 === 0 ? set() : db.transactions.run(set));
    report.samples.push([rowOf(table, id), version, now()]);
  } catch (error) {
    if (error.code !== 'CACHE_UNAVAILABLE') throw error;
  }
  // Keeping pace with the machine leaves entries time to be hit.
  await sleep(Math.min(Math.random() * (20 + (now() - startedAt) / 100), 200));
}

function repeat(step) {
  loops.push(
    (async () => {
      for (let round = 1; isRunning; round += 1) await step(round);
    })(),
  );
}

const orders = {
  async open({ role, databaseUrl, ...cache }) {
    [report, loops, isRunning] = [{ samples: [], calls: 0, hits: 0, inSnapshots: 0 }, [], true];
    db = await createSessionFactory({
      dataSource: mysql(databaseUrl),
      mappers: [join(import.meta.dirname, 'mappers', `race-${role}.xml`)],
      cache: cacheOf(cache as any),
      logger: { debug: quiet, info: quiet, warn: quiet, error: quiet, isLevelEnabled: () => false },
    });
    db.observe({ onCache: ({ hit }) => (report.hits += Number(hit)) });
  },
  read({ concurrency }) {
    for (let count = 0; count < concurrency; count += 1) repeat(() => read(now()));
    repeat(readInSnapshot);
  },
  write: ({ id }) => repeat((version) => write(id, version)),
  async writeAndDie({ id, logFile }) {
    beforeRelease = () => {
      writeFileSync(logFile, JSON.stringify([[-id, 1, now()]]));
      process.kill(process.pid, 'SIGKILL');
    };
    await db.update('writes.set', { table: 'rights', id, version: 1 });
  },
  progress: () => ({ calls: report.calls, hits: report.hits, samples: report.samples.length }),
  async stop() {
    isRunning = false;
    await Promise.all(loops);
    await db?.close();
    return report;
  },
};

process.on('message', async ({ order, ...details }: any) => process.send((await orders[order](details)) ?? {}));
process.on('disconnect', () => process.exit());
