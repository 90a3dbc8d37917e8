import { timeoutInMs } from '../errors/options.js';
import { TybatisError } from '../errors/tybatis-error.js';
import type { TransactionOptions } from './transaction-api.js';

/** Runs `work` until the options' timeout or signal ends it, and then calls `onStop` and rejects without waiting. */
export async function untilDeadline<Result>(
  { timeout, signal }: TransactionOptions,
  work: () => Promise<Result>,
  onStop: (reason: TybatisError) => void,
): Promise<Result> {
  if (timeout === undefined && signal === undefined) return work();
  const aborted = (): TybatisError =>
    new TybatisError('ABORTED', 'the transaction was aborted', { cause: signal?.reason });
  if (signal?.aborted) throw aborted();
  const timeoutMs = timeout === undefined ? undefined : timeoutInMs(timeout);
  let timer: NodeJS.Timeout | undefined;
  let onAbort: (() => void) | undefined;
  const stopped = new Promise<never>((_, reject) => {
    const stop = (reason: TybatisError): void => {
      onStop(reason);
      reject(reason);
    };
    onAbort = () => stop(aborted());
    signal?.addEventListener('abort', onAbort);
    if (timeoutMs === undefined) return;
    timer = setTimeout(() => {
      stop(
        new TybatisError(
          'TRANSACTION_TIMEOUT',
          `the transaction took longer than ${timeoutMs / 1000} s and was rolled back`,
        ),
      );
    }, timeoutMs);
  });
  try {
    return await Promise.race([work(), stopped]);
  } finally {
    clearTimeout(timer);
    if (onAbort) signal?.removeEventListener('abort', onAbort);
  }
}
