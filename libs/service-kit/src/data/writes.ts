import { TybatisError, type AnySessionFactory, type ErrorCode } from 'tybatis';
import type { Problem } from '../http/problem.js';

/**
 * Runs `work` in a transaction, again after a deadlock. READ COMMITTED takes no gap locks, and lets a read that
 * follows a lock see what the lock's last holder wrote.
 */
export function inTransaction<Result>(db: AnySessionFactory, work: () => Promise<Result>): Promise<Result> {
  return db.transactions.run(work, { isolation: 'READ_COMMITTED', retries: 3 });
}

/** Turns a broken constraint into what it means to the client. Checking beforehand instead would lose races. */
export async function explainRefusal<Result>(
  write: Promise<Result>,
  problems: Partial<Record<ErrorCode, () => Problem>>,
): Promise<Result> {
  try {
    return await write;
  } catch (error) {
    throw (error instanceof TybatisError ? problems[error.code]?.() : undefined) ?? error;
  }
}
