import { Queue } from '../../base/queue.js';
import { TybatisError } from '../../base/tybatis-error.js';

/** Counts a factory's running calls and open transactions, so that closing can wait for them. */
export class Activity {
  readonly #cancellers = new Queue<(reason: TybatisError) => void>();
  #running = 0;
  #isClosing = false;
  #onIdle: (() => void) | undefined;

  constructor(readonly name: string) {}

  refuseIfClosing(): void {
    if (this.#isClosing) throw new TybatisError('CLOSED', `the session factory "${this.name}" is closed`);
  }

  enter(): void {
    this.#running += 1;
  }

  leave(): void {
    this.#running -= 1;
    if (this.#running === 0) this.#onIdle?.();
  }

  /** Counts in work that `drain` cancels at its deadline. Returns the function that counts it out. */
  hold(cancel: (reason: TybatisError) => void): () => void {
    this.enter();
    const place = this.#cancellers.add(cancel);
    return () => {
      if (this.#cancellers.remove(place)) this.leave();
    };
  }

  async drain(timeoutMs: number): Promise<void> {
    this.#isClosing = true;
    if (this.#running === 0) return;
    await new Promise<void>((resolve) => {
      const timer = setTimeout(resolve, timeoutMs);
      this.#onIdle = () => {
        clearTimeout(timer);
        resolve();
      };
    });
    const reason = new TybatisError('CLOSED', `the session factory "${this.name}" closed before the transaction ended`);
    for (const { item: cancel } of this.#cancellers.places()) cancel(reason);
  }
}
