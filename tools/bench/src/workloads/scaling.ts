import { checkAgreement, takeTurn, type Bench } from '../harness/race.js';
import { interleave, ratiosOf } from '../harness/rounds.js';
import { withWorkers, type Worker } from '../harness/workers.js';
import { count, ratio, spread, table } from '../report/format.js';
import { combinations, type Job } from '../worker/jobs.js';
import type { Finding } from './workload.js';

const mostRounds = 7;

/** What grows, and the largest of its three sizes. */
function ladders({ sizes }: Bench): [string, Job['kind'], number][] {
  return [
    ['Flat rows', 'rows', sizes.products],
    ['Parents, joined', 'graph', sizes.customers / 2],
    ['Parents, nested selects', 'nested', sizes.customers / 2],
    ['Items of an IN list', 'inList', sizes.products / 10],
    ['Inserted rows', 'insert', sizes.products / 10],
  ];
}

/** For each step up from one job to the next: the growth of CPU, wall time and allocation. */
async function climb(bench: Bench, worker: Worker, jobs: readonly Job[]): Promise<string[][]> {
  const { warmUpMs, rounds, turnMs } = bench.pace;
  const pace = { warmUpMs: warmUpMs / 5, rounds: Math.min(rounds, mostRounds), turnMs };
  const samples = await interleave(jobs, pace, (job, ms) => takeTurn(bench, worker, job, ms));
  const bytes: number[] = [];
  for (const job of jobs) bytes.push(await worker.run('allocation', job, job.kind === 'inList' ? combinations : 2));
  return samples.slice(1).map((larger, at) => {
    const { cpu, wall } = ratiosOf(larger, samples[at] ?? []);
    return [spread(cpu), spread(wall), ratio((bytes[at + 1] ?? NaN) / (bytes[at] ?? NaN))];
  });
}

export async function scaling(bench: Bench): Promise<Finding> {
  const lines = [['What grows', 'From, to', 'CPU', 'Wall', 'Allocated', 'CPU by hand', 'Wall by hand']];
  for (const [title, kind, largest] of ladders(bench)) {
    const sizes = [largest / 100, largest / 10, largest];
    const jobs = sizes.map((size) => ({ kind, size }));
    await withWorkers(['tybatis', 'mysql2, text'], bench.setting, async (workers) => {
      await checkAgreement(bench, workers, { kind, size: largest / 10 });
      const steps: string[][][] = [];
      for (const worker of workers) steps.push(await climb(bench, worker, jobs));
      const [own = [], byHand = []] = steps;
      for (const [at, cells] of own.entries()) {
        lines.push([
          title,
          sizes
            .slice(at, at + 2)
            .map(count)
            .join(' → '),
          ...cells,
          ...(byHand[at] ?? []).slice(0, 2),
        ]);
      }
    });
  }
  return { markdown: table('Ten times as much', lines) };
}
