import type { Order, User, UserDirectory } from '@tybatis/contracts';
import { Includes } from '@tybatis/service-kit';
import type { Logger } from 'pino';

export type OrderIncludes = Includes<Order, { user: User | null }, 'user'>;

export function orderIncludes(directory: UserDirectory, log: Logger): OrderIncludes {
  return new Includes(
    {
      async user(orders, caller) {
        const users = await directory.byIds(
          orders.map(({ userId }) => userId),
          caller,
        );
        return ({ userId }) => ({ user: users.get(userId) ?? null });
      },
    },
    log,
  );
}
