import { onAbort } from '../../base/on-abort.js';
import { timeoutInMs } from '../../base/options.js';
import { TybatisError, withCallerStack } from '../../base/tybatis-error.js';
import type { TransactionOptions } from './transaction-api.js';

function abortedError({ reason }: AbortSignal): TybatisError {
  return new TybatisError('ABORTED', 'the transaction was aborted', { cause: reason });
}

/** The timeout and signal of one attempt at a transaction. Until it is disposed of, either one calls `onStop`. */
export class Deadline {
  readonly #stopped: Promise<TybatisError>;
  #timer: NodeJS.Timeout | undefined;
  #stopListening: (() => void) | undefined;

  constructor({ timeout, signal }: TransactionOptions, onStop: (reason: TybatisError) => void) {
    if (signal?.aborted) throw abortedError(signal);
    const timeoutMs = timeout === undefined ? undefined : timeoutInMs(timeout);
    this.#stopped = new Promise((resolve) => {
      const stop = (reason: TybatisError): void => {
        onStop(reason);
        resolve(reason);
      };
      if (signal) this.#stopListening = onAbort(signal, () => stop(abortedError(signal)));
      if (timeoutMs === undefined) return;
      const reason = `the transaction took longer than ${timeoutMs / 1000} s and was rolled back`;
      this.#timer = setTimeout(() => stop(new TybatisError('TRANSACTION_TIMEOUT', reason)), timeoutMs);
    });
  }

  /** Rejects at the deadline without waiting for the work, which nothing can stop outside the database. */
  async race<Result>(work: Promise<Result>): Promise<Result> {
    const first = await Promise.race([work.then((result) => ({ result })), this.#stopped]);
    if (first instanceof TybatisError) throw withCallerStack(first);
    return first.result;
  }

  dispose(): void {
    clearTimeout(this.#timer);
    this.#stopListening?.();
  }
}
