import type { Role, User, UserDirectory } from '@tybatis/contracts';
import { Includes } from '@tybatis/service-kit';
import type { Logger } from 'pino';
import type { GrantService } from '../grants/grant-service.js';

export type RoleIncludes = Includes<Role, { users: User[]; userCount: number }, 'users'>;

export function roleIncludes(grants: GrantService, directory: UserDirectory, log: Logger): RoleIncludes {
  return new Includes(
    {
      async users(roles, caller) {
        const holders = await grants.holdersOf(roles.map(({ id }) => id));
        const users = await directory.byIds(
          [...holders.values()].flatMap(({ userIds }) => userIds),
          caller,
        );
        return ({ id }) => {
          const { userIds = [], userCount = 0 } = holders.get(id) ?? {};
          return { users: userIds.flatMap((userId) => users.get(userId) ?? []), userCount };
        };
      },
    },
    log,
  );
}
