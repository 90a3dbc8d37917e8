import { rekeyNames } from '@tybatis/service-kit';
import type { Logger } from 'pino';
import type { UsersDatabase } from './database.js';

/** Brings the keys of usernames and group names up to date. */
export async function rekeyUsersAndGroups(db: UsersDatabase, log: Logger): Promise<void> {
  await rekeyNames(
    db,
    {
      resource: 'user',
      after: (id) => db.selectList('rekeying.usersAfter', { id }, { primary: true }),
      setKey: (row) => db.update('rekeying.setUserKey', row),
      settle: (ids) => db.delete('rekeying.settleUsers', { ids }),
    },
    log,
  );
  await rekeyNames(
    db,
    {
      resource: 'group',
      after: (id) => db.selectList('rekeying.groupsAfter', { id }, { primary: true }),
      setKey: (row) => db.update('rekeying.setGroupKey', row),
      settle: (ids) => db.delete('rekeying.settleGroups', { ids }),
    },
    log,
  );
}
