import type { PoolReport } from './report.js';

type Use = Pick<PoolReport, 'inUse' | 'waiting'>;
type Peak = { -readonly [Key in keyof Use]: number };

function raise(peak: Peak, inUse: number, waiting: number): void {
  if (inUse > peak.inUse) peak.inUse = inUse;
  if (waiting > peak.waiting) peak.waiting = waiting;
}

/** The highest use of a datasource's pools. It hears of every loan, since a pool can fill and empty between two looks. */
export class PoolPeaks {
  readonly #sinceStart: Peak[] = [];
  #sinceSample: Peak = { inUse: 0, waiting: 0 };

  /** Of all the pools together. */
  get sinceSample(): Use {
    return { ...this.#sinceSample };
  }

  note(pools: readonly Use[]): void {
    let index = 0;
    let allInUse = 0;
    let allWaiting = 0;
    for (const { inUse, waiting } of pools) {
      raise((this.#sinceStart[index++] ??= { inUse: 0, waiting: 0 }), inUse, waiting);
      allInUse += inUse;
      allWaiting += waiting;
    }
    raise(this.#sinceSample, allInUse, allWaiting);
  }

  /** Begins the next sample with what is still lent. */
  restart(pools: readonly Use[]): void {
    this.#sinceSample = { inUse: 0, waiting: 0 };
    this.note(pools);
  }

  sinceStart(poolIndex: number): Pick<PoolReport, 'peakInUse' | 'peakWaiting'> {
    const { inUse = 0, waiting = 0 } = this.#sinceStart[poolIndex] ?? {};
    return { peakInUse: inUse, peakWaiting: waiting };
  }
}
