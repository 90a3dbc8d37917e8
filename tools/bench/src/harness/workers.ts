import { pathToFileURL } from 'node:url';
import type { Setting } from '../contenders/contender.js';
import { fromBench } from '../paths.js';
import type { Commands } from '../worker/commands.js';
import { Child } from './child.js';

/** Each contender's compiled module, and the function of it that opens the contender. */
const sources = {
  'mysql2, prepared': ['dist/contenders/by-hand.js', 'openPrepared'],
  'mysql2, text': ['dist/contenders/by-hand.js', 'openText'],
  'pg, named': ['dist/contenders/by-hand-postgres.js', 'open'],
  'mysql2, pipelined': ['dist/contenders/by-hand.js', 'openPipelined'],
  tybatis: ['dist/contenders/tybatis.js', 'open'],
  'tybatis, unbatched': ['dist/contenders/tybatis.js', 'openUnbatched'],
  'tybatis, cached': ['dist/contenders/tybatis.js', 'openCached'],
  'mybatis-mapper': ['peers/dist/mybatis-mapper.js', 'open'],
  Kysely: ['peers/dist/kysely.js', 'open'],
  Drizzle: ['peers/dist/drizzle.js', 'open'],
  TypeORM: ['peers/dist/typeorm.js', 'open'],
  Prisma: ['peers/dist/prisma.js', 'open'],
  'postgres.js': ['peers/dist/postgres-js.js', 'open'],
  'Kysely on pg': ['peers/dist/kysely.js', 'openPostgres'],
  'Drizzle on pg': ['peers/dist/drizzle-postgres.js', 'open'],
} as const;

export type ContenderName = keyof typeof sources;

export const mysqlByHand: readonly ContenderName[] = ['mysql2, prepared', 'mysql2, text'];

export class Worker extends Child {
  constructor(readonly name: string) {
    super(name, fromBench('dist/worker/main.js'));
  }

  async run<Name extends keyof Commands>(
    name: Name,
    ...args: Parameters<Commands[Name]>
  ): Promise<Awaited<ReturnType<Commands[Name]>>> {
    return (await this.ask<{ result: Awaited<ReturnType<Commands[Name]>> }>([name, ...args])).result;
  }
}

/** Starts a fresh process for each contender, and ends them after `work`. */
export async function withWorkers<Result>(
  names: readonly ContenderName[],
  setting: Setting,
  work: (workers: readonly Worker[]) => Promise<Result>,
): Promise<Result> {
  const workers = names.map((name) => new Worker(name));
  try {
    await Promise.all(
      workers.map((worker) => {
        const [module, open] = sources[worker.name as ContenderName];
        return worker.run('open', pathToFileURL(fromBench(module)).href, open, setting);
      }),
    );
    return await work(workers);
  } finally {
    await Promise.all(workers.map((worker) => worker.stop()));
  }
}
