import { peerEndpoints } from '@tybatis/contracts';
import { requireOwnOr, type App } from '@tybatis/service-kit';
import type { RoleService } from '../roles/role-service.js';
import type { GrantService } from './grant-service.js';

export function grantPeerRoutes(app: App, grants: GrantService, roles: RoleService): void {
  const { rolesOfUsers, privilegesOfUsers, retireUsers } = peerEndpoints;
  const config = { access: 'service' } as const;

  app.post(rolesOfUsers.path, { config: { access: 'signed-in' }, schema: rolesOfUsers.schema }, ({ body, caller }) => {
    requireOwnOr('roles:read', caller, body.userIds);
    return roles.ofUsers(body.userIds);
  });

  app.post(privilegesOfUsers.path, { config, schema: privilegesOfUsers.schema }, ({ body }) =>
    grants.privilegesOf(body.userIds),
  );

  app.post(retireUsers.path, { config, schema: retireUsers.schema }, async ({ body }) => {
    await grants.retire(body.userIds, body.callerId);
    return {};
  });
}
