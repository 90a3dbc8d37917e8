import { randomUUID } from 'node:crypto';
import { privileges } from '@tybatis/contracts';
import { uniqueKey } from '@tybatis/service-kit';
import type { RolesDatabase } from '../database.js';
import { grantMapper } from '../grants/grant-mapper.js';
import { roleMapper } from '../roles/role-mapper.js';

/**
 * Gives every privilege that is new to the database to those who were administrators without it. An administrator
 * holds all the privileges, so one that no role has is new. Call it in a transaction that has taken its turn.
 */
export async function adoptNewPrivileges(db: RolesDatabase): Promise<void> {
  const [grants, roles] = [db.getMapper(grantMapper), db.getMapper(roleMapper)];
  const inUse = new Set(await grants.privilegesInUse());
  const added = privileges.filter((privilege) => !inUse.has(privilege));
  const earlier = privileges.filter((privilege) => inUse.has(privilege));
  if (added.length === 0 || earlier.length === 0) return;

  const allEarlier = { privileges: earlier, count: earlier.length };
  for (const id of await grants.rolesWithAll(allEarlier)) await roles.insertPrivileges({ id, privileges: added });

  // Some are administrators only by several roles together, each of which other users may hold too.
  const served = new Set(await grants.holdersOfAll({ privileges, count: privileges.length }));
  const unserved = (await grants.holdersOfAll(allEarlier)).filter((userId) => !served.has(userId));
  if (unserved.length === 0) return;
  const name = `new privileges ${randomUUID().slice(0, 8)}`;
  const role = { id: 0, name, nameKey: uniqueKey(name), description: 'Keeps those who were administrators so' };
  await roles.insert(role);
  await roles.insertPrivileges({ id: role.id, privileges: added });
  for (const userId of unserved) await grants.insertIfAbsent({ roleId: role.id, userId });
}
