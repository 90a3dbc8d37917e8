import { Problem } from '@tybatis/service-kit';

/** Runs a few tasks at a time, in order of arrival, and refuses more when too many are waiting. */
export class WorkQueue {
  readonly #maxWaiting: number;
  readonly #waiting: (() => void)[] = [];
  #freeSlots: number;

  constructor(concurrency: number, maxWaiting: number) {
    this.#freeSlots = concurrency;
    this.#maxWaiting = maxWaiting;
  }

  async run<Result>(task: () => Promise<Result>): Promise<Result> {
    if (this.#freeSlots > 0) this.#freeSlots -= 1;
    else if (this.#waiting.length < this.#maxWaiting) await new Promise<void>((start) => this.#waiting.push(start));
    else throw new Problem(503, 'Too many passwords are waiting to be checked');
    try {
      return await task();
    } finally {
      const next = this.#waiting.shift();
      if (next) next();
      else this.#freeSlots += 1;
    }
  }
}
