import type { Connection } from '../driver/driver.js';
import { TybatisError } from '../base/tybatis-error.js';
import type { Logger } from '../base/logger.js';
import { rowsOf } from './history.js';
import type { NamedLock } from '../sql/migration-rules.js';

/** Repeats `attempt`, which itself waits a while, until it gets the lock. */
export type WaitFor = (attempt: () => Promise<boolean>) => Promise<void>;

async function nameOf(lock: NamedLock, connection: Connection): Promise<string> {
  return String((await rowsOf(connection, lock.name))[0]?.[0]);
}

export function lockWaiter(timeoutMs: number, logger: Logger): WaitFor {
  return async (attempt) => {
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
  };
}

/** Takes the migration lock, which ends with the connection, and gives the way to release it. */
export async function takeNamedLock(
  lock: NamedLock,
  connection: Connection,
  waitFor: WaitFor,
): Promise<() => Promise<unknown>> {
  const name = await nameOf(lock, connection);
  await waitFor(async () => (await rowsOf(connection, lock.take, name))[0]?.[0] === 1);
  return () => Promise.allSettled([rowsOf(connection, lock.release, name)]);
}

export async function isNamedLockHeld(lock: NamedLock, connection: Connection): Promise<boolean> {
  return (await rowsOf(connection, lock.isFree, await nameOf(lock, connection)))[0]?.[0] === 0;
}

/** For a database whose write lock is the migration lock. */
export async function unlessLocked(work: Promise<unknown>): Promise<boolean> {
  try {
    await work;
    return true;
  } catch (error) {
    if (error instanceof TybatisError && error.code === 'LOCK_TIMEOUT') return false;
    throw error;
  }
}
