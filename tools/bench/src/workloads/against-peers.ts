import { startPostgres } from '@tybatis/local-servers';
import { scratchPostgres } from '@tybatis/testing';
import { createPostgresShop } from '../database.js';
import { race, type Bench } from '../harness/race.js';
import { mysqlByHand, withWorkers, type ContenderName } from '../harness/workers.js';
import { standingsTable } from '../report/format.js';
import type { Job } from '../worker/jobs.js';
import type { Finding, Panel, Workload } from './workload.js';

const mysqlPeers: readonly ContenderName[] = ['mybatis-mapper', 'Kysely', 'Drizzle', 'TypeORM', 'Prisma'];
const postgresPeers: readonly ContenderName[] = ['postgres.js', 'Kysely on pg', 'Drizzle on pg'];

type Task = readonly [title: string, job: Job];

const byKey: Task = ['One row by key', { kind: 'byKey', size: 10_000 }];
const byKeyAtOnce: Task = ['By key, 16 at once', { kind: 'byKey', size: 10_000, callers: 16 }];
const flatRows: Task = ['1,000 flat rows', { kind: 'rows', size: 1000 }];

async function compare(
  bench: Bench,
  [title, job]: Task,
  byHand: readonly ContenderName[],
  peers: readonly ContenderName[],
): Promise<Panel> {
  const names = [...byHand, 'tybatis' as const, ...(bench.withPeers ? peers : [])];
  const standings = await withWorkers(names, bench.setting, (workers) => race(bench, workers, job, byHand.length));
  return { title, standings };
}

function findingOf(panels: readonly Panel[]): Finding {
  return { markdown: panels.map(({ title, standings }) => standingsTable(title, standings)).join('\n'), panels };
}

function onMysql(task: Task, ...others: ContenderName[]): Workload {
  return async (bench) => findingOf([await compare(bench, task, mysqlByHand, [...mysqlPeers, ...others])]);
}

async function onPostgres(bench: Bench): Promise<Finding> {
  const server = await startPostgres();
  try {
    const database = await scratchPostgres('', server.url);
    await createPostgresShop(database, bench.sizes);
    const own = { ...bench, database, setting: { ...bench.setting, databaseUrl: database.url } };
    const [setting] = await database.query("select split_part(current_setting('server_version'), '.', 1) as major");
    const panels: Panel[] = [];
    for (const [title, job] of [byKey, byKeyAtOnce, flatRows]) {
      panels.push(
        await compare(own, [`PostgreSQL ${String(setting?.major)}: ${title}`, job], ['pg, named'], postgresPeers),
      );
    }
    return findingOf(panels);
  } finally {
    await server.stop();
  }
}

export const comparisons = {
  key: onMysql(byKey),
  key16: onMysql(byKeyAtOnce, 'mysql2, pipelined'),
  rows: onMysql(flatRows),
  graph: onMysql(['A three-level graph', { kind: 'graph', size: 100 }]),
  search: onMysql(['A dynamic search', { kind: 'search', size: 40 }]),
  insert: onMysql(['Inserting 1,000 rows', { kind: 'insert', size: 1000 }]),
  transaction: onMysql(['A transaction of one read and one write', { kind: 'sell', size: 10_000 }]),
  postgres: onPostgres,
};
