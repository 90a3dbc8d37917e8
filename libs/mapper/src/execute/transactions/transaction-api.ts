import type { Isolation } from '../../driver/driver.js';
import type { BatchResult } from '../write-queue.js';

export type Propagation = 'REQUIRED' | 'REQUIRES_NEW' | 'NESTED' | 'SUPPORTS' | 'NOT_SUPPORTED' | 'MANDATORY' | 'NEVER';

/** All but `propagation` and `executorType` apply only when the call starts a transaction, as in Spring. */
export interface TransactionOptions {
  /** Default `REQUIRED`. */
  readonly propagation?: Propagation;
  readonly isolation?: Isolation;
  readonly readOnly?: boolean;
  /** In seconds, for the whole transaction. */
  readonly timeout?: number;
  /** How many more times to run the work after a deadlock. Default 0. */
  readonly retries?: number;
  readonly signal?: AbortSignal;
  /** `BATCH` queues the work's writes until it reads or ends. Default: as in the transaction that it joins, or `SIMPLE`. */
  readonly executorType?: 'SIMPLE' | 'REUSE' | 'BATCH';
}

/** The running transaction, as its work sees it. */
export interface TransactionStatus {
  /** Makes the transaction roll back when its work returns. */
  setRollbackOnly(): void;
  /** Runs `hook` once the transaction has committed, and never if it rolls back. */
  afterCommit(hook: () => unknown): void;
}

/** A factory's `transactions`. */
export interface TransactionManager {
  /**
   * Runs `work` in a transaction that follows its async calls. Commits if it returns; rolls back if it throws.
   *
   * @example
   * await db.transactions.run(async () => {
   *   await db.update('bank.add', { name: 'a', amount: -4 });
   *   await db.update('bank.add', { name: 'b', amount: 4 });
   * });
   */
  run<Result>(
    work: (status: TransactionStatus) => Result | Promise<Result>,
    options?: TransactionOptions,
  ): Promise<Result>;
  /** Sends the writes that `executorType: 'BATCH'` has queued here, and gives their row counts. */
  flushStatements(): Promise<BatchResult[]>;
  /** The transaction that a call made here would join. */
  readonly current: TransactionStatus | undefined;
}
