import type { Contender, Setting } from '../contenders/contender.js';
import { answerOf, callOf, type Job } from './jobs.js';
import { allocationOf, cpuMicroseconds, runStream, timeCalls } from './measure.js';

/** In CPU time. */
export interface Loading {
  readonly importMs: number;
  readonly loadMs: number;
}

type Open = (setting: Setting) => Promise<Contender>;

let contender: Contender;

/** What the harness can ask of a worker. */
export const commands = {
  async open(module: string, name: string, setting: Setting): Promise<void> {
    const exports = (await import(module)) as Record<string, Open>;
    contender = await (exports[name] as Open)(setting);
  },
  answer: (job: Job) => answerOf(contender, job),
  time: (job: Job, ms: number) => timeCalls(callOf(contender, job), job.callers ?? 1, ms),
  allocation: (job: Job, calls: number) => allocationOf(callOf(contender, job), calls),
  stream: (times: number) => runStream(contender, times),

  /** Each folder is an application, with a factory of its own. */
  async load(folders: readonly string[]): Promise<Loading> {
    const start = cpuMicroseconds();
    const { createSessionFactory } = await import('tybatis');
    const imported = cpuMicroseconds();
    for (const folder of folders) await createSessionFactory({ name: folder, mappers: [folder], databaseId: 'mysql' });
    return { importMs: (imported - start) / 1000, loadMs: (cpuMicroseconds() - imported) / 1000 };
  },
};

export type Commands = typeof commands;
