import { setTimeout as sleep } from 'node:timers/promises';
import { Queue, TybatisError, type Cancellation } from 'tybatis/extend';
import { isBusy } from './errors.js';

const longestPauseMs = 20;

/**
 * SQLite has one writer at a time, and its own waiting would block the event loop that the lock's holder needs. So a
 * datasource's connections queue here, and only the first of them polls for a lock that another process holds.
 */
export class WriteLock {
  readonly #timeoutMs: number;
  readonly #queue = new Queue<{ readonly owner: object; readonly wake: () => void }>();
  #owner: object | undefined;

  constructor(timeoutMs: number) {
    this.#timeoutMs = timeoutMs;
  }

  /** Makes it the owner's turn, and repeats `attempt` while the database is busy. The owner must `release` in any case. */
  async take<Result>(owner: object, attempt: () => Result, cancellation?: Cancellation): Promise<Result> {
    const deadline = performance.now() + this.#timeoutMs;
    this.#owner ??= owner;
    if (this.#owner !== owner) await this.#turnOf(owner, cancellation);
    return this.whileBusy(attempt, cancellation, deadline);
  }

  /** Repeats `attempt` without queuing. Even a read is refused while another process tidies the log away. */
  async whileBusy<Result>(
    attempt: () => Result | Promise<Result>,
    cancellation?: Cancellation,
    deadline = performance.now() + this.#timeoutMs,
  ): Promise<Result> {
    for (let pauseMs = 1; ; pauseMs = Math.min(pauseMs * 2, longestPauseMs)) {
      cancellation?.throwIfCancelled();
      try {
        return await attempt();
      } catch (error) {
        if (!isBusy(error)) throw error;
        if (performance.now() >= deadline) throw this.#timedOut(error);
      }
      await sleep(pauseMs);
    }
  }

  release(owner: object): void {
    if (this.#owner !== owner) return;
    const next = this.#queue.first?.item;
    this.#owner = next?.owner;
    next?.wake();
  }

  #turnOf(owner: object, cancellation: Cancellation | undefined): Promise<void> {
    return new Promise((resolve, reject) => {
      const leave = (error?: Error): void => {
        clearTimeout(timer);
        this.#queue.remove(place);
        if (cancellation) cancellation.onCancel = undefined;
        if (error) reject(error);
        else resolve();
      };
      const timer = setTimeout(() => {
        leave(this.#timedOut());
      }, this.#timeoutMs);
      const place = this.#queue.add({ owner, wake: leave });
      if (cancellation) cancellation.onCancel = leave;
    });
  }

  #timedOut(cause?: unknown): TybatisError {
    const reason = `another transaction held SQLite's one write lock for ${this.#timeoutMs} ms`;
    return new TybatisError('LOCK_TIMEOUT', reason, { cause });
  }
}
