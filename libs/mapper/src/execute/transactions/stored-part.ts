import type { ErrorCode } from '../../base/codes.js';
import { TybatisError } from '../../base/tybatis-error.js';
import type { Ending } from './ending-watch.js';

/** Each of these tells the caller that nothing was stored. */
const claimsRollback: readonly ErrorCode[] = [
  'TRANSACTION_ROLLED_BACK',
  'TRANSACTION_TIMEOUT',
  'DEADLOCK',
  'CONNECTION_LOST',
  'ABORTED',
];

export const partIsStored = 'a procedure or DDL ended the transaction early, so writes from before then may be stored';

/** Follows whether a procedure or DDL has stored a part of a transaction, which no rollback then undoes. */
export class StoredPart {
  #hasOpenWrites = false;
  #exists = false;

  get exists(): boolean {
    return this.#exists;
  }

  noteWrite(): void {
    this.#hasOpenWrites = true;
  }

  /** Gives the error to fail with, if writes that the application was told of may be gone. */
  noteEnding(ending: Ending, statementMayWrite: boolean): TybatisError | undefined {
    const hadOpenWrites = this.#hasOpenWrites;
    this.#hasOpenWrites = false;
    if (ending !== 'rolledBack' && (hadOpenWrites || statementMayWrite)) this.#exists = true;
    if (!hadOpenWrites || ending === 'committed') return undefined;
    return ending === 'rolledBack'
      ? new TybatisError('TRANSACTION_ROLLED_BACK', 'the statement rolled back the transaction that it ran in')
      : new TybatisError(
          'TRANSACTION_ENDED',
          'the statement ended the transaction that it ran in, and may have rolled it back',
        );
  }

  /** The error to report in place of one that would say that all was rolled back. */
  truthful(error: unknown): unknown {
    if (!this.#exists || !(error instanceof TybatisError) || !claimsRollback.includes(error.code)) return error;
    return new TybatisError('TRANSACTION_ENDED', `${partIsStored}; then ${error.reason}`, { cause: error });
  }
}
