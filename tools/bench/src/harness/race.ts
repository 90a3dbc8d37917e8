import type { ScratchDatabase } from '@tybatis/testing';
import type { Setting } from '../contenders/contender.js';
import type { Sizes } from '../database.js';
import type { Job } from '../worker/jobs.js';
import type { Sample } from '../worker/measure.js';
import { interleave, medianOf, ratiosOf, type Pace, type Ratios } from './rounds.js';
import type { Worker } from './workers.js';

/** What every workload is given. */
export interface Bench {
  readonly database: ScratchDatabase;
  readonly setting: Setting;
  readonly sizes: Sizes;
  readonly pace: Pace;
  readonly withPeers: boolean;
  readonly mapperFolders: readonly string[];
  /** For `lists`: how many users and orders, and where to keep them. */
  readonly services: { readonly size: number; readonly dataDir: string | undefined };
}

export interface Standing {
  readonly name: string;
  /** The median cost of a call. */
  readonly cost: Sample;
  /** To the first contender. */
  readonly ratios: Ratios;
}

const writes = ({ kind }: Job): boolean => kind === 'insert' || kind === 'sell';

/** What libraries return from a write differs, so the table is compared instead. */
async function answerOf({ database }: Bench, worker: Worker, job: Job): Promise<string> {
  if (!writes(job)) return worker.run('answer', job);
  await database.query('truncate movement');
  await worker.run('answer', job);
  return JSON.stringify(await database.query('select * from movement order by id'));
}

export function requireSame(name: string, answer: string, expected: string): void {
  if (answer === expected) return;
  let at = 0;
  while (answer[at] === expected[at]) at += 1;
  const around = (text: string): string => text.slice(Math.max(0, at - 80), at + 80);
  throw new Error(`${name} gives other data.\nexpected: ${around(expected)}\nfound:    ${around(answer)}`);
}

export async function checkAgreement(bench: Bench, workers: readonly Worker[], job: Job): Promise<void> {
  let expected: string | undefined;
  for (const worker of workers) {
    const answer = await answerOf(bench, worker, job);
    requireSame(`In ${job.kind}, ${worker.name}`, answer, (expected ??= answer));
  }
}

export async function takeTurn({ database }: Bench, worker: Worker, job: Job, ms: number): Promise<Sample> {
  if (writes(job)) await database.query('truncate movement');
  return worker.run('time', job, ms);
}

/** The first `baselines` runners are ways to do the work by hand. The one that takes the least CPU is put first. */
export function standingsOf(
  runners: readonly { name: string }[],
  samples: readonly Sample[][],
  baselines = 1,
): Standing[] {
  const all = runners.map(({ name }, at) => ({ name, own: samples[at] ?? [] }));
  const byHand = all.slice(0, baselines).sort((one, other) => ratiosOf(one.own, other.own).cpu.median - 1);
  return [...byHand, ...all.slice(baselines)].map(({ name, own }) => ({
    name,
    cost: { cpu: medianOf(own, 'cpu'), wall: medianOf(own, 'wall') },
    ratios: ratiosOf(own, byHand[0]?.own ?? []),
  }));
}

export async function race(bench: Bench, workers: readonly Worker[], job: Job, baselines = 1): Promise<Standing[]> {
  await checkAgreement(bench, workers, job);
  const samples = await interleave(workers, bench.pace, (worker, ms) => takeTurn(bench, worker, job, ms));
  return standingsOf(workers, samples, baselines);
}
