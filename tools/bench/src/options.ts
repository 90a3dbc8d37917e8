import { resolve } from 'node:path';
import { Argument, Command, InvalidArgumentError } from 'commander';

export interface Options {
  readonly workloads: readonly string[];
  readonly quick?: boolean;
  readonly rounds?: number;
  readonly peers: boolean;
  readonly mappers?: readonly string[];
  readonly data?: string;
  readonly chart?: string;
}

/** npm runs a script in the package's folder, and tells where it was called from. */
function fromCaller(path: string): string {
  return resolve(process.env.INIT_CWD ?? '', path);
}

function positiveInteger(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('It must be a whole number above 0.');
  return Number(text);
}

export function readOptions(workloads: readonly string[]): Options {
  const command = new Command('npm run bench --')
    .addArgument(new Argument('[workloads...]', 'what to measure; default: all').choices(workloads))
    .option('--quick', 'few short rounds on a tenth of the data: a check, not a measurement')
    .option('--rounds <count>', 'how many turns each contender takes', positiveInteger)
    .option('--no-peers', 'neither install nor measure the other libraries')
    .option(
      '--mappers <folder>',
      "an application's mappers for `load`; can be repeated",
      (folder, others?: string[]) => [...(others ?? []), fromCaller(folder)],
    )
    .option('--data <folder>', 'keep the data of `lists` here, and use it again', fromCaller)
    .option('--chart <file>', 'write the comparison as SVG', fromCaller)
    .parse();
  return {
    ...command.opts<Omit<Options, 'workloads'>>(),
    workloads: command.args.length > 0 ? command.args : workloads,
  };
}
