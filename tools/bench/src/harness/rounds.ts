import type { Sample } from '../worker/measure.js';

export interface Pace {
  /** In CPU time, so that a runner on a busy machine gets as warm as on an idle one. */
  readonly warmUpMs: number;
  readonly rounds: number;
  /** How long each runner runs in a round. */
  readonly turnMs: number;
}

/** A median, and the quartiles around it. */
export interface Spread {
  readonly low: number;
  readonly median: number;
  readonly high: number;
}

export type Ratios = Record<keyof Sample, Spread>;

export function spreadOf(values: readonly number[]): Spread {
  const sorted = values.toSorted((one, other) => one - other);
  const at = (share: number): number => {
    const place = (sorted.length - 1) * share;
    return ((sorted[Math.floor(place)] ?? NaN) + (sorted[Math.ceil(place)] ?? NaN)) / 2;
  };
  return { low: at(0.25), median: at(0.5), high: at(0.75) };
}

export function medianOf(samples: readonly Sample[], measure: keyof Sample): number {
  return spreadOf(samples.map((sample) => sample[measure])).median;
}

/** Compares within each round, so that a slow spell of the machine cancels out. */
export function ratiosOf(samples: readonly Sample[], baseline: readonly Sample[]): Ratios {
  const of = (measure: keyof Sample): Spread =>
    spreadOf(samples.map((sample, round) => sample[measure] / (baseline[round]?.[measure] ?? NaN)));
  return { cpu: of('cpu'), wall: of('wall') };
}

/** Gives each runner's samples. The runners take turns, and every other round goes backwards. */
export async function interleave<Runner>(
  runners: readonly Runner[],
  { warmUpMs, rounds, turnMs }: Pace,
  run: (runner: Runner, ms: number) => Promise<Sample>,
): Promise<Sample[][]> {
  for (const runner of runners) {
    for (let spent = 0; spent < warmUpMs;) {
      const start = performance.now();
      const { cpu, wall } = await run(runner, turnMs);
      spent += ((performance.now() - start) * cpu) / wall;
    }
  }
  const turns = runners.map((runner) => ({ runner, samples: [] as Sample[] }));
  for (let round = 0; round < rounds; round++) {
    for (const { runner, samples } of round % 2 ? turns.toReversed() : turns) samples.push(await run(runner, turnMs));
  }
  return turns.map(({ samples }) => samples);
}
