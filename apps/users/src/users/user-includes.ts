import { Order, peerEndpoints, Role, type User } from '@tybatis/contracts';
import { Includes, type Peer } from '@tybatis/service-kit';
import type { Logger } from 'pino';
import { Type, type Static, type TObject } from 'typebox';

export const includedParts = {
  orders: Type.Optional(Type.Array(Order, { description: 'Newest first. `orderCount` tells whether there are more.' })),
  orderCount: Type.Optional(Type.Integer()),
  roles: Type.Optional(Type.Array(Role)),
};

type IncludedParts = Static<TObject<typeof includedParts>>;
type PartName = 'orders' | 'roles';

export type UserIncludes = Includes<User, IncludedParts, PartName>;

function byUserId<Entry extends { userId: number }>(entries: readonly Entry[]): Map<number, Entry> {
  return new Map(entries.map((entry) => [entry.userId, entry]));
}

export function userIncludes(orders: Peer, roles: Peer, log: Logger): UserIncludes {
  return new Includes<User, IncludedParts, PartName>(
    {
      async orders(users, caller) {
        const userIds = users.map(({ id }) => id);
        const buyers = byUserId(await orders.call(peerEndpoints.ordersOfUsers, { userIds }, caller));
        return ({ id }) => ({ orders: buyers.get(id)?.orders ?? [], orderCount: buyers.get(id)?.orderCount ?? 0 });
      },
      async roles(users, caller) {
        const userIds = users.map(({ id }) => id);
        const holders = byUserId(await roles.call(peerEndpoints.rolesOfUsers, { userIds }, caller));
        return ({ id }) => ({ roles: holders.get(id)?.roles ?? [] });
      },
    },
    log,
  );
}
