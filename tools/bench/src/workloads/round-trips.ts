import { Redis } from 'ioredis';
import { race, type Bench } from '../harness/race.js';
import { mysqlByHand, withWorkers, type Worker } from '../harness/workers.js';
import { standingsTable } from '../report/format.js';
import type { Job } from '../worker/jobs.js';
import type { Finding } from './workload.js';

// Round trips are counted by the servers, not by the clients.

async function selectsSoFar({ database }: Bench): Promise<number> {
  const [status] = await database.query("show global status like 'Com_select'");
  return Number(status?.Value);
}

async function readsSoFar(redis: Redis): Promise<number> {
  return Number(/total_reads_processed:(\d+)/.exec(await redis.info('stats'))?.[1]);
}

/** For each worker, how far one call moves the counter, less what reading the counter moves it. */
async function countInCall(workers: readonly Worker[], job: Job, read: () => Promise<number>): Promise<string[]> {
  const counts: string[] = [];
  for (const worker of workers) {
    const [first, before] = [await read(), await read()];
    await worker.run('answer', job);
    counts.push(String((await read()) - before - (before - first)));
  }
  return counts;
}

export function nestedSelects(bench: Bench): Promise<Finding> {
  const job: Job = { kind: 'nested', size: 200 };
  return withWorkers([...mysqlByHand, 'tybatis', 'tybatis, unbatched'], bench.setting, async (workers) => {
    const standings = await race(bench, workers, job, mysqlByHand.length);
    const inOrder = standings.flatMap(({ name }) => workers.filter((worker) => worker.name === name));
    const queries = await countInCall(inOrder, job, () => selectsSoFar(bench));
    return { markdown: standingsTable('Nested selects for 200 parents', standings, { Queries: queries }) };
  });
}

export function cachedGraph(bench: Bench): Promise<Finding> {
  const job: Job = { kind: 'graph', size: 100 };
  return withWorkers(['tybatis', 'tybatis, cached'], bench.setting, async (workers) => {
    const standings = await race(bench, workers, job);
    const redis = new Redis(bench.setting.redisUrl);
    try {
      const more = {
        Queries: await countInCall(workers, job, () => selectsSoFar(bench)),
        'Redis round trips': await countInCall(workers, job, () => readsSoFar(redis)),
      };
      return { markdown: standingsTable('A cached graph', standings, more) };
    } finally {
      redis.disconnect();
    }
  });
}
