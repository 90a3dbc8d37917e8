import { UserDirectory } from '@tybatis/contracts';
import { services } from '@tybatis/contracts/services';
import { peerUrl, serviceFolder, type ServiceDefinition } from '@tybatis/service-kit';
import { ChangeGuard } from './change-guard.js';
import type { Statements } from './generated/statements.js';
import { grantPeerRoutes } from './grants/grant-peer-routes.js';
import { grantRoutes } from './grants/grant-routes.js';
import { GrantService } from './grants/grant-service.js';
import { rolesMapping } from './mappings.js';
import { privilegeRoutes } from './privileges/privilege-routes.js';
import { rekeyRoles } from './roles/rekeying.js';
import { roleIncludes } from './roles/role-includes.js';
import { roleRoutes } from './roles/role-routes.js';
import { RoleService } from './roles/role-service.js';

export const rolesService: ServiceDefinition<{ readonly usersUrl: string }> = {
  name: 'roles',
  description: 'Roles, their privileges, and who holds them.',
  folder: serviceFolder(import.meta.url),
  dataSources: services.roles.dataSources,
  readConfig: (variables) => ({ usersUrl: variables.required('USERS_URL', peerUrl) }),

  async assemble(context, { usersUrl }) {
    const db = await context.openDatabase<Statements>(rolesMapping);
    const usersPeer = context.peer('users', usersUrl);
    const users = new UserDirectory(usersPeer);
    const guard = new ChangeGuard(db);
    await guard.admitNewPrivileges();
    await rekeyRoles(db, context.log);
    const lists = context.listQueue(rolesMapping);
    const roles = new RoleService(db, guard, users, lists);
    const grants = new GrantService(db, guard, roles, users, lists);

    return {
      keys: context.keysOf(usersPeer),
      addRoutes(app) {
        roleRoutes(app, roles, roleIncludes(grants, users, context.log));
        grantRoutes(app, grants, roles);
        grantPeerRoutes(app, grants, roles);
        privilegeRoutes(app);
      },
    };
  },
};
