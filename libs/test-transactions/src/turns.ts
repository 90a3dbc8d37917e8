// Taken now, since a test may fake the timers.
const { setTimeout, clearTimeout } = globalThis;

/** How long an open transaction may send nothing before others stop waiting for it. */
const patienceMs = 50;

interface Waiter {
  /** Undefined for a statement that commits by itself. */
  readonly transaction: object | undefined;
  run(): Promise<unknown>;
}

/**
 * Shares one connection, on which no lock can keep transactions apart. So an open transaction keeps the connection
 * until it ends, as if it had locked everything. One that falls silent may be awaiting a waiter, as it does with
 * REQUIRES_NEW, so the newest of them then goes ahead.
 */
export class Turns {
  readonly #waiting: Waiter[] = [];
  /** The open transactions. The last has the turn. */
  #holders: object[] = [];
  #isHolderSilent = false;
  #isRunning = false;
  #timer: NodeJS.Timeout | undefined;

  take<Result>(transaction: object | undefined, task: () => Promise<Result>): Promise<Result> {
    return new Promise((resolve, reject) => {
      this.#waiting.push({ transaction, run: () => task().then(resolve, reject) });
      this.#next();
    });
  }

  /** Called in the transaction's last turn. */
  leave(transaction: object): void {
    this.#holders = this.#holders.filter((holder) => holder !== transaction);
  }

  #next(): void {
    if (this.#isRunning || this.#waiting.length === 0) return;
    const holder = this.#holders.at(-1);
    const at = this.#waiting.findIndex(
      ({ transaction }) => !holder || transaction === holder || (this.#isHolderSilent && !transaction),
    );
    if (at >= 0) {
      this.#start(at);
      return;
    }
    this.#timer ??= setTimeout(() => {
      this.#isHolderSilent = true;
      this.#start(-1);
    }, patienceMs);
  }

  #start(at: number): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    const [waiter] = this.#waiting.splice(at, 1) as [Waiter];
    if (waiter.transaction) {
      this.leave(waiter.transaction);
      this.#holders.push(waiter.transaction);
      this.#isHolderSilent = false;
    }
    this.#isRunning = true;
    void waiter.run().then(() => {
      this.#isRunning = false;
      this.#next();
    });
  }
}
