import { TybatisError } from '../base/tybatis-error.js';
import type { Limits } from './driver.js';
import { onAbort } from '../base/on-abort.js';

/** Node runs a timer with a longer delay at once. */
export const longestTimerMs = 2 ** 31 - 1;

/** A call's timeout and signal as one thing, which follows the call from the queue to the server. */
export class Cancellation {
  /** Set by whichever stage the call has reached. */
  onCancel: ((reason: TybatisError) => void) | undefined;
  #reason: TybatisError | undefined;
  readonly #signal: AbortSignal | undefined;
  readonly #timeoutMs: number;
  readonly #startedAt = performance.now();
  readonly #timer: NodeJS.Timeout | undefined;
  readonly #stopListening: (() => void) | undefined;

  /** Undefined when nothing can cancel the call, so that ordinary calls pay nothing. */
  static of({ timeoutMs, signal }: Limits): Cancellation | undefined {
    return timeoutMs === undefined && signal === undefined ? undefined : new Cancellation(timeoutMs, signal);
  }

  private constructor(timeoutMs: number | undefined, signal: AbortSignal | undefined) {
    this.#signal = signal;
    this.#timeoutMs = timeoutMs ?? Infinity;
    if (this.#timeoutMs <= longestTimerMs) this.#timer = setTimeout(this.#timeOut, this.#timeoutMs);
    if (signal?.aborted) this.#abort();
    else if (signal) this.#stopListening = onAbort(signal, this.#abort);
  }

  get reason(): TybatisError | undefined {
    return this.#reason;
  }

  /** Also reads the clock, since no timer fires during synchronous work. */
  throwIfCancelled(): void {
    if (performance.now() - this.#startedAt >= this.#timeoutMs) this.#timeOut();
    if (this.#reason) throw this.#reason;
  }

  /** Stops the timer and the listening to the signal. Whoever made it calls this when the call is over. */
  dispose(): void {
    clearTimeout(this.#timer);
    this.#stopListening?.();
    this.onCancel = undefined;
  }

  readonly #timeOut = (): void => {
    this.#cancel(new TybatisError('STATEMENT_TIMEOUT', `the statement did not finish in ${this.#timeoutMs} ms`));
  };

  readonly #abort = (): void => {
    this.#cancel(new TybatisError('ABORTED', 'the call was aborted', { cause: this.#signal?.reason }));
  };

  #cancel(reason: TybatisError): void {
    if (this.#reason) return;
    this.#reason = reason;
    this.onCancel?.(reason);
  }
}
