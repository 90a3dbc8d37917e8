import { randomUUID } from 'node:crypto';
import { inTransaction, Problem, type Caller } from '@tybatis/service-kit';
import type { Logger } from 'pino';
import type { ActivityLog } from '../activity/activity-log.js';
import type { UsersDatabase } from '../database.js';
import type { DeletionsPendingResult as Deletion } from '../generated/statements.js';
import type { RolesClient } from '../roles-client.js';
import type { UserReader } from './user-reader.js';

const retryMs = 1000;
/** How soon a deletion is found whose instance died in the middle of it. */
const lookAgainMs = 60_000;

function isVerdict(error: unknown): boolean {
  return error instanceof Problem && error.status < 500;
}

/**
 * Deletes users. Their roles go first, because only the roles service can tell whether an administrator would be left.
 * No transaction spans both databases, so a deletion is written down beforehand, and repeated until it has an outcome.
 */
export class UserDeleter {
  readonly #db: UsersDatabase;
  readonly #reader: UserReader;
  readonly #roles: RolesClient;
  readonly #activity: ActivityLog;
  readonly #log: Logger;
  #timer: NodeJS.Timeout | undefined;
  #isClosed = false;

  constructor(db: UsersDatabase, reader: UserReader, roles: RolesClient, activity: ActivityLog, log: Logger) {
    this.#db = db;
    this.#reader = reader;
    this.#roles = roles;
    this.#activity = activity;
    this.#log = log;
  }

  /** Deletes all of the users or none. */
  async delete(ids: readonly number[], { userId: callerId, requestId }: Caller): Promise<void> {
    const deletion = { id: randomUUID(), callerId, userIds: [...new Set(ids)] };
    await this.#reader.requireAll(deletion.userIds);
    // While roles is plainly away, nothing is begun that would finish long after its caller has given up.
    await this.#roles.privilegesOf([callerId], requestId);
    await this.#db.insert('deletions.begin', deletion);
    try {
      await this.#finish(deletion, requestId);
    } catch (cause) {
      if (isVerdict(cause)) throw cause;
      this.#lookIn(retryMs);
      throw new Problem(503, 'The deletion was interrupted. It will finish by itself, unless it is refused', { cause });
    }
  }

  /** Finishes the deletions that any instance has left unfinished, now and from time to time until `close`. */
  async finishPending(): Promise<void> {
    this.#lookIn(lookAgainMs);
    try {
      for (const deletion of await this.#db.selectList('deletions.pending', undefined, { primary: true })) {
        await this.#finish(deletion, deletion.id).catch((error: unknown) => {
          if (!isVerdict(error)) throw error;
          this.#log.warn({ userIds: deletion.userIds, err: error }, 'an interrupted deletion was refused');
        });
      }
    } catch (error) {
      if (!this.#isClosed) this.#log.warn({ err: error }, 'interrupted deletions cannot be finished yet');
      this.#lookIn(retryMs);
    }
  }

  close(): void {
    this.#isClosed = true;
    clearTimeout(this.#timer);
  }

  #lookIn(delayMs: number): void {
    clearTimeout(this.#timer);
    if (!this.#isClosed) this.#timer = setTimeout(() => void this.finishPending(), delayMs).unref();
  }

  /** Several instances may do this for one deletion at once. */
  async #finish({ id, callerId, userIds }: Deletion, requestId: string): Promise<void> {
    try {
      await this.#roles.retire(userIds, callerId, requestId);
    } catch (error) {
      if (isVerdict(error)) await this.#db.delete('deletions.end', { id });
      throw error;
    }
    await inTransaction(this.#db, async () => {
      await this.#db.delete('deletions.end', { id });
      const ids = await this.#db.selectList('users.existingIds', { ids: userIds });
      const deleted = ids.length > 0 ? await this.#db.delete('users.deleteAll', { ids }) : 0;
      if (deleted > 0) await this.#activity.record('deleted', ids, callerId);
    });
  }
}
