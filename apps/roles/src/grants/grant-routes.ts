import { Id, listSchema, NoContent, pageOf, paging, Role, sortBy, strictObject } from '@tybatis/contracts';
import { needs, needsUnlessSelf, type App } from '@tybatis/service-kit';
import type { RoleService } from '../roles/role-service.js';
import type { GrantService } from './grant-service.js';

const tags = ['grants'];
const config = { access: needs('roles:write') };
const change = {
  tags,
  description: 'It also needs every privilege that the role has. It can be repeated.',
  params: strictObject({ id: Id, userId: Id }),
  response: { 204: NoContent },
};

export function grantRoutes(app: App, grants: GrantService, roles: RoleService): void {
  app.put(
    '/roles/:id/users/:userId',
    { config, schema: { ...change, operationId: 'grantRole', summary: 'Grant a role' } },
    async ({ params, caller }, reply) => {
      await grants.grant({ roleId: params.id, userId: params.userId }, caller);
      reply.code(204);
    },
  );

  app.delete(
    '/roles/:id/users/:userId',
    {
      config,
      schema: { ...change, operationId: 'revokeRole', summary: 'Revoke a role, unless from the last administrator' },
    },
    async ({ params, caller }, reply) => {
      await grants.revoke({ roleId: params.id, userId: params.userId }, caller);
      reply.code(204);
    },
  );

  app.get(
    '/users/:userId/roles',
    {
      config: { access: needsUnlessSelf('roles:read', 'userId') },
      schema: {
        tags,
        operationId: 'listUserRoles',
        summary: "List a user's roles",
        params: strictObject({ userId: Id }),
        querystring: strictObject({ ...paging, sort: sortBy('id', 'name') }),
        response: { 200: listSchema(Role) },
      },
    },
    ({ params, query }) => roles.search({ userId: params.userId, sort: query.sort }, pageOf(query)),
  );
}
