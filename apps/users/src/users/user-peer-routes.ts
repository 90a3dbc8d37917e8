import { peerEndpoints } from '@tybatis/contracts';
import { needs, requireOwnOr, type App } from '@tybatis/service-kit';
import type { TokenAge } from '../sessions/token-age.js';
import type { UserReader } from './user-reader.js';

export function userPeerRoutes(app: App, users: UserReader, tokenAge: TokenAge): void {
  const { usersByIds, userExists } = peerEndpoints;

  app.post(usersByIds.path, { config: { access: 'signed-in' }, schema: usersByIds.schema }, ({ body, caller }) => {
    requireOwnOr('users:read', caller, body.userIds);
    return users.included(body.userIds);
  });

  // For those who place an order for a user or grant them a role, and may not read users.
  app.post(
    userExists.path,
    { config: { access: needs('orders:write', 'roles:write') }, schema: userExists.schema },
    async ({ body, caller }) => {
      await tokenAge.requireNotSuperseded(caller);
      return { exists: await users.isStaying(body.userId) };
    },
  );
}
