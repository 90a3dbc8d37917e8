import { choiceOf, Id, Timestamp } from '@tybatis/contracts';
import { readPage, type WorkQueue } from '@tybatis/service-kit';
import type { Page, PageRequest } from 'tybatis';
import { Type, type Static } from 'typebox';
import type { UsersDatabase } from '../database.js';

const Action = choiceOf(['created', 'updated', 'deleted', 'signed-in', 'signed-out', 'refresh-token-reused']);
type Action = Static<typeof Action>;

export const Activity = Type.Object(
  {
    id: Id,
    userId: Id,
    actorId: Type.Integer({ description: 'The user who did it' }),
    action: Action,
    fields: Type.Array(Type.String(), { description: 'What an update changed: names, never values' }),
    createdAt: Timestamp,
  },
  { title: 'Activity' },
);

export class ActivityLog {
  readonly #db: UsersDatabase;
  readonly #lists: WorkQueue;

  constructor(db: UsersDatabase, lists: WorkQueue) {
    this.#db = db;
    this.#lists = lists;
  }

  /** Call it inside the transaction that makes the change, which it joins. */
  async record(action: Action, userIds: number[], actorId: number, fields: readonly string[] = []): Promise<void> {
    await this.#db.insert('activity.insertAll', { action, userIds, actorId, fields: fields.join(), now: new Date() });
  }

  async ofUser(userId: number, sort: string | undefined, page: PageRequest): Promise<Page<Static<typeof Activity>>> {
    const rows = await this.#lists.run(() =>
      readPage(
        {
          rows: (slice) => this.#db.selectList('activity.ofUser', { userId, sort, ...slice }),
          count: () => this.#db.selectOne('activity.count', { userId }),
        },
        page,
      ),
    );
    const items = rows.items.map((row) => ({
      ...row,
      action: row.action as Action,
      fields: row.fields.split(',').filter(Boolean),
    }));
    return { ...rows, items };
  }
}
