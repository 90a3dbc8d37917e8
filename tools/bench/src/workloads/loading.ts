import { readFileSync, statSync } from 'node:fs';
import { scratchFolder, type ScratchFolder } from '@tybatis/testing';
import { globSync } from 'tinyglobby';
import type { Bench } from '../harness/race.js';
import { spreadOf } from '../harness/rounds.js';
import { Worker } from '../harness/workers.js';
import { fromBench } from '../paths.js';
import { count, megabytes, spread, table } from '../report/format.js';
import type { Loading } from '../worker/commands.js';
import type { Finding } from './workload.js';

const generatedFiles = 1000;
const mostRounds = 7;

function generateMappers(): ScratchFolder {
  const text = readFileSync(fromBench('mappers/shop.xml'), 'utf8');
  const names = Array.from({ length: generatedFiles }, (_, at) => `shop${at}`);
  return scratchFolder(Object.fromEntries(names.map((name) => [`${name}.xml`, text.replace('"shop"', `"${name}"`)])));
}

async function timeLoading(folders: readonly string[], rounds: number): Promise<Finding> {
  const runs: Loading[] = [];
  while (runs.length < rounds) {
    const worker = new Worker('Loading');
    runs.push(await worker.run('load', folders).finally(() => worker.stop()));
  }
  const files = folders.flatMap((cwd) => globSync('**/*.xml', { cwd, absolute: true }));
  const bytes = files.reduce((sum, file) => sum + statSync(file).size, 0);
  const ms = (part: keyof Loading): string => spread(spreadOf(runs.map((run) => run[part])), count);
  return {
    markdown: table('Loading mappers in a new process', [
      ['Files', 'Size', 'Importing tybatis, CPU ms', 'Loading, CPU ms'],
      [count(files.length), megabytes(bytes), ms('importMs'), ms('loadMs')],
    ]),
  };
}

export function loading({ mapperFolders, pace }: Bench): Promise<Finding> {
  const rounds = Math.min(pace.rounds, mostRounds);
  if (mapperFolders.length > 0) return timeLoading(mapperFolders, rounds);
  const folder = generateMappers();
  return timeLoading([folder.path], rounds).finally(() => folder.remove());
}
