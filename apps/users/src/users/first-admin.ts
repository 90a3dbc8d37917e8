import { ConfigError, inTransaction } from '@tybatis/service-kit';
import { TybatisError } from 'tybatis';
import type { ActivityLog } from '../activity/activity-log.js';
import type { UsersDatabase } from '../database.js';
import type { PasswordHasher } from '../passwords/password-hasher.js';

/** The roles service's first migration makes this id an administrator, so neither service waits for the other. */
const adminId = 1;

/** Creates `admin` once in a database's life, however many instances start together. Tells whether this call did. */
export async function createFirstAdmin(
  db: UsersDatabase,
  hasher: PasswordHasher,
  activity: ActivityLog,
  password: string | undefined,
): Promise<boolean> {
  if (await db.selectOne('firstStart.count', undefined, { primary: true })) return false;
  if (password === undefined) throw new ConfigError('ADMIN_PASSWORD is not set, and the first start needs it');
  const passwordHash = await hasher.hash(password);
  try {
    await inTransaction(db, async () => {
      const now = new Date();
      await db.insert('firstStart.mark', { now });
      await db.insert('firstStart.insertAdmin', { id: adminId, passwordHash, now });
      await activity.record('created', [adminId], adminId);
    });
    return true;
  } catch (error) {
    if (error instanceof TybatisError && error.code === 'DUPLICATE_KEY') return false;
    throw error;
  }
}
