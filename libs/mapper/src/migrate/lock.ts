import type { Connection } from '../driver/driver.js';
import { TybatisError } from '../base/tybatis-error.js';
import type { Logger } from '../base/logger.js';
import { rowsOf } from './history.js';
import type { MigrationSql } from '../sql/dialect.js';

type NamedLock = NonNullable<MigrationSql['lock']>;

async function nameOf(lock: NamedLock, connection: Connection): Promise<string> {
  return String((await rowsOf(connection, lock.name))[0]?.[0]);
}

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

/** Takes the migration lock, which ends with the connection, and gives the way to release it. */
export async function takeNamedLock(
  lock: NamedLock,
  connection: Connection,
  timeoutMs: number,
  logger: Logger,
): Promise<() => Promise<unknown>> {
  const name = await nameOf(lock, connection);
  await waitForLock(async () => (await rowsOf(connection, lock.take, name))[0]?.[0] === 1, timeoutMs, logger);
  return () => Promise.allSettled([rowsOf(connection, lock.release, name)]);
}

export async function isNamedLockHeld(lock: NamedLock, connection: Connection): Promise<boolean> {
  return (await rowsOf(connection, lock.isFree, await nameOf(lock, connection)))[0]?.[0] === 0;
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
