import { Problem } from '../http/problem.js';

export interface QueueLimits {
  readonly concurrency: number;
  readonly maxWaiting: number;
  /** A task whose turn comes later than this is refused, since its client has probably gone. */
  readonly maxWaitMs?: number;
  /** The detail of the 503. */
  readonly refusal: string;
}

/** Runs a few tasks at a time, in order of arrival, and refuses more when too many are waiting. */
export class WorkQueue {
  readonly #limits: QueueLimits;
  readonly #waiting: (() => void)[] = [];
  #freeSlots: number;

  constructor(limits: QueueLimits) {
    this.#limits = limits;
    this.#freeSlots = limits.concurrency;
  }

  async run<Result>(task: () => Promise<Result>): Promise<Result> {
    const { maxWaiting, maxWaitMs = Infinity, refusal } = this.#limits;
    const arrivedAt = performance.now();
    if (this.#freeSlots > 0) this.#freeSlots -= 1;
    else if (this.#waiting.length < maxWaiting) await new Promise<void>((start) => this.#waiting.push(start));
    else throw new Problem(503, refusal);
    try {
      if (performance.now() - arrivedAt > maxWaitMs) throw new Problem(503, refusal);
      return await task();
    } finally {
      const next = this.#waiting.shift();
      if (next) next();
      else this.#freeSlots += 1;
    }
  }
}
