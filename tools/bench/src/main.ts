// Runs the benchmark and prints Markdown. docs/benchmarks.md has the method and the figures.
import { mkdirSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus, totalmem, type } from 'node:os';
import { dirname } from 'node:path';
import { requestedFlavor, startDatabase, startRedis } from '@tybatis/local-servers';
import { scratchDatabase } from '@tybatis/testing';
import { createShop } from './database.js';
import type { Bench } from './harness/race.js';
import { readOptions } from './options.js';
import { fromBench } from './paths.js';
import { prepareOwn, preparePeers } from './prepare.js';
import { chart } from './report/chart.js';
import { comparisons } from './workloads/against-peers.js';
import { cursor } from './workloads/cursor.js';
import { http } from './workloads/http.js';
import { lists } from './workloads/lists.js';
import { loading } from './workloads/loading.js';
import { cachedGraph, nestedSelects } from './workloads/round-trips.js';
import { scaling } from './workloads/scaling.js';
import type { Panel, Workload } from './workloads/workload.js';

const workloads: Record<string, Workload> = {
  ...comparisons,
  nested: nestedSelects,
  cache: cachedGraph,
  http,
  cursor,
  load: loading,
  scale: scaling,
  lists,
};
const full = { sizes: { products: 100_000, customers: 20_000 }, pace: { warmUpMs: 1500, rounds: 41, turnMs: 150 } };
const quick = { sizes: { products: 10_000, customers: 2000 }, pace: { warmUpMs: 20, rounds: 3, turnMs: 50 } };

const options = readOptions(Object.keys(workloads));

async function describeMachine({ database }: Bench): Promise<string> {
  const [server] = await database.query('select version() as version');
  const hardware = `${availableParallelism()} × ${cpus()[0]?.model ?? 'CPU'}, ${Math.round(totalmem() / 2 ** 30)} GB`;
  return `${hardware}, ${type()}, Node ${process.versions.node}, database ${String(server?.version)}\n`;
}

async function measure(bench: Bench): Promise<void> {
  console.log(await describeMachine(bench));
  const panels: Panel[] = [];
  for (const [name, workload] of Object.entries(workloads)) {
    if (!options.workloads.includes(name)) continue;
    const finding = await workload(bench);
    console.log(finding.markdown);
    panels.push(...(finding.panels ?? []));
  }
  if (options.chart === undefined || panels.length === 0) return;
  mkdirSync(dirname(options.chart), { recursive: true });
  writeFileSync(options.chart, chart(panels));
}

const needsPeers = options.peers && options.workloads.some((name) => name in comparisons);
await prepareOwn();
if (needsPeers) await preparePeers();

const [mysql, redis] = await Promise.all([
  startDatabase(requestedFlavor() ?? 'mysql', { args: ['--innodb-buffer-pool-size=256M'] }),
  startRedis(),
]);
try {
  const database = await scratchDatabase('', mysql.url);
  const { sizes, pace } = options.quick ? quick : full;
  await createShop(database, sizes);
  const setting = { databaseUrl: database.url, redisUrl: redis.url, mappers: fromBench('mappers') };
  await measure({
    database,
    setting,
    sizes,
    pace: { ...pace, rounds: options.rounds ?? pace.rounds },
    withPeers: needsPeers,
    mapperFolders: options.mappers ?? [],
    services: { size: options.quick ? 100_000 : 1_000_000, dataDir: options.data },
  });
} finally {
  await Promise.all([mysql.stop(), redis.stop()]);
}
