import type { UsersDatabase } from '../database.js';

/** More than users can be made, so that the ids never stay ahead of the clock. */
const idsPerMillisecond = 10;

/**
 * The first of `count` consecutive new ids. Call it inside the transaction that uses them.
 *
 * Ids follow the clock, because a counter goes back with a restore, while orders, grants and tokens go on naming the
 * users that the restore lost.
 */
export async function reserveUserIds(db: UsersDatabase, count: number): Promise<number> {
  await db.update('ids.reserve', { count, least: Date.now() * idsPerMillisecond });
  const last = await db.selectOne('ids.last');
  if (last === null) throw new Error('The table user_ids has lost its row');
  return last - count + 1;
}
