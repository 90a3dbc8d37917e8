import type { Bench, Standing } from '../harness/race.js';

/** A comparison with the peers, as the chart shows it. */
export interface Panel {
  readonly title: string;
  readonly standings: readonly Standing[];
}

export interface Finding {
  readonly markdown: string;
  readonly panels?: readonly Panel[];
}

export type Workload = (bench: Bench) => Promise<Finding>;
