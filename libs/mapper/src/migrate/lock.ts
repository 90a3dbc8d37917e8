import type { Connection } from '../driver/driver.js';
import { TybatisError } from '../base/tybatis-error.js';
import type { Logger } from '../base/logger.js';
import { rowsOf } from './history.js';

/** MySQL's named locks are server-wide, and their names at most 64 characters. */
const lockNameSql = "concat('tybatis_migrations:', left(sha2(lower(database()), 256), 40))";

/** Repeats `attempt`, which itself waits a while, until it gets the lock. */
export async function waitForLock(attempt: () => Promise<boolean>, timeoutMs: number, logger: Logger): Promise<void> {
  const deadline = performance.now() + timeoutMs;
  for (let isFirst = true; !(await attempt()); isFirst = false) {
    if (performance.now() >= deadline) {
      throw new TybatisError(
        'LOCK_TIMEOUT',
        `another instance has been migrating this database for over ${timeoutMs} ms`,
      );
    }
    if (isFirst) logger.info({}, 'waiting for another instance to finish migrating');
  }
}

/** Takes MySQL's migration lock, which ends with the connection, and gives the way to release it. */
export async function takeNamedLock(
  connection: Connection,
  timeoutMs: number,
  logger: Logger,
): Promise<() => Promise<unknown>> {
  const name = String((await rowsOf(connection, `select ${lockNameSql}`))[0]?.[0]);
  await waitForLock(
    async () => (await rowsOf(connection, 'select get_lock(?, 1)', name))[0]?.[0] === 1,
    timeoutMs,
    logger,
  );
  return () => Promise.allSettled([rowsOf(connection, 'select release_lock(?)', name)]);
}

export async function isNamedLockHeld(connection: Connection): Promise<boolean> {
  return (await rowsOf(connection, `select is_free_lock(${lockNameSql})`))[0]?.[0] === 0;
}

/** For SQLite, whose write lock is the migration lock. */
export async function unlessLocked(work: Promise<unknown>): Promise<boolean> {
  try {
    await work;
    return true;
  } catch (error) {
    if (error instanceof TybatisError && error.code === 'LOCK_TIMEOUT') return false;
    throw error;
  }
}
