import { fork } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { patience, scratchDatabase, scratchFolder } from '@tybatis/testing';
import { afterAll, beforeAll, expect, it, onTestFinished, vi } from 'vitest';
import { staleReads } from './support/checker.js';
import { patient } from './support/library.js';
import { command, ownRedis } from './support/servers.js';

const schema = ['lefts', 'rights']
  .map(
    (table) => `create table ${table} (id int primary key, version int); insert into ${table} values (1, 0), (2, 0);`,
  )
  .join('');

function startWorker() {
  const child = fork(join(import.meta.dirname, 'support/race-worker.ts'), { execArgv: ['--import', 'tsx'] });
  const exited = once(child, 'exit');
  async function ask(order, details = {}) {
    child.send({ order, ...details }, () => undefined);
    const died = exited.then(() => Promise.reject(new Error(`the worker died during ${order}`)));
    return (await Promise.race([once(child, 'message'), died]))[0];
  }
  return { ask, end: () => child.kill('SIGKILL') };
}

const sum = (reports, name) => reports.reduce((total, report) => total + report[name], 0);
const askAll = (workers, order, details = {}) => Promise.all(workers.map(({ ask }) => ask(order, details)));

let readers;
let writers;
beforeAll(() => void ([readers, writers] = [0, 1].map(() => [startWorker(), startWorker()])));
afterAll(() => [...readers, ...writers].forEach((worker) => worker.end()));

/** Two reading processes, on a database and a Redis of their own. */
async function startRace({ options = patient as object, without = undefined, concurrency = 4 } = {}) {
  const [database, redis] = await Promise.all([scratchDatabase(schema), ownRedis()]);
  onTestFinished(async () => {
    await askAll([...readers, ...writers], 'stop').finally(() => database.drop());
  });
  const setup = { databaseUrl: database.url, redisUrl: redis.url, options, without };
  await Promise.all([
    askAll(readers, 'open', { ...setup, role: 'reads' }),
    askAll(writers, 'open', { ...setup, role: 'writes' }),
  ]);
  await askAll(readers, 'read', { concurrency });

  async function more(workers, name, count) {
    const current = async () => sum(await askAll(workers, 'progress'), name);
    const goal = (await current()) + count;
    await vi.waitFor(async () => expect(await current()).toBeGreaterThanOrEqual(goal), { timeout: 150_000 });
  }
  return {
    redis,
    setup,
    startWriters: () => Promise.all(writers.map(({ ask }, at) => ask('write', { id: at + 1 }))),
    reads: (count) => more(readers, 'calls', count),
    hits: (count) => more(readers, 'hits', count),
    commits: (count) => more(writers, 'samples', count),
    async finish(annotate, otherCommits = []) {
      const [read, written] = await Promise.all([askAll(readers, 'stop'), askAll(writers, 'stop')]);
      const commits = [...otherCommits, ...written.flatMap(({ samples }) => samples)];
      const stale = staleReads(
        commits,
        read.flatMap(({ samples }) => samples),
      ).length;
      const [reads, hits, inSnapshots] = ['calls', 'hits', 'inSnapshots'].map((name) => sum(read, name));
      const counts = { reads, hits, inSnapshots, commits: commits.length, stale };
      await annotate(JSON.stringify(counts));
      return counts;
    },
  };
}

it('no read in 100,000 is stale while writers race', { timeout: 180_000 }, async ({ annotate }) => {
  const race = await startRace({ concurrency: 100 });
  await race.startWriters();
  await Promise.all([race.reads(100_000), race.commits(100)]);
  const { reads, hits, inSnapshots, stale } = await race.finish(annotate);
  expect(stale).toBe(0);
  expect(hits / reads).toBeGreaterThan(0.3);
  expect(inSnapshots).toBeGreaterThan(20);
});

it('the checker finds stale reads when copies are served unchecked', async ({ annotate }) => {
  const race = await startRace({ without: 'lookup' });
  await race.hits(100);
  await race.startWriters();
  await race.commits(5);
  await race.reads(100);
  expect((await race.finish(annotate)).stale).toBeGreaterThan(0);
});

it.for([
  ['no read is stale after a writer is killed between COMMIT and invalidation', undefined],
  ['the checker finds stale reads when that writer set no marker', 'marker'],
])('%s', async ([, without], { annotate }) => {
  const doomed = startWorker();
  const folder = scratchFolder();
  onTestFinished(() => (doomed.end(), folder.remove()));
  const race = await startRace({ without, options: { ...patient, markerMs: 1500 } });
  await doomed.ask('open', { ...race.setup, role: 'writes' });
  await race.hits(200);
  const logFile = join(folder.path, 'commits.json');
  await expect(doomed.ask('writeAndDie', { id: 1, logFile })).rejects.toThrow('died');
  // Reading goes on until the marker has run out, and then some.
  const [ledger] = await command(race.redis.url, 'keys', '*ledger');
  await vi.waitFor(
    async () => expect((await command(race.redis.url, 'hkeys', ledger)).every((name) => name[0] !== '!')).toBe(true),
    patience,
  );
  await race.hits(1000);
  const { stale } = await race.finish(annotate, JSON.parse(readFileSync(logFile, 'utf8')));
  expect(stale > 0).toBe(without !== undefined);
});

it('no read is stale while Redis is flushed and evicts', async ({ annotate }) => {
  const race = await startRace();
  const { url } = race.redis;
  await race.startWriters();
  for (const policy of ['allkeys-lru', 'volatile-lru', 'allkeys-random']) {
    for (let round = 0; round < 4; round += 1) {
      await race.hits(100);
      await command(url, 'flushall');
      await race.hits(100);
      await command(url, 'config', 'set', 'maxmemory-policy', policy, 'maxmemory', '1');
      await race.commits(1);
      await command(url, 'config', 'set', 'maxmemory', '0');
    }
  }
  expect(await command(url, 'info', 'stats')).toMatch(/evicted_keys:[1-9]/);
  expect((await race.finish(annotate)).stale).toBe(0);
});

it.for(['allow-writes', 'refuse-writes'])(
  'no read is stale when Redis restarts from an old snapshot, with %s',
  async (onOutage, { annotate }) => {
    const race = await startRace({ options: { onOutage } });
    await race.hits(200);
    await command(race.redis.url, 'save');
    await race.startWriters();
    await race.commits(10);
    await race.redis.halt('SIGKILL');
    await (onOutage === 'allow-writes' ? race.commits(5) : race.reads(200));
    await race.redis.resume();
    await race.hits(1000);
    await race.commits(10);
    expect((await race.finish(annotate)).stale).toBe(0);
  },
);
