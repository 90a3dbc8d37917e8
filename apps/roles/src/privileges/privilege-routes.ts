import { choiceOf, listSchema, pageOf, paging, privileges, strictObject } from '@tybatis/contracts';
import { needs, type App } from '@tybatis/service-kit';

export function privilegeRoutes(app: App): void {
  app.get(
    '/privileges',
    {
      config: { access: needs('roles:read', 'roles:write') },
      schema: {
        tags: ['roles'],
        operationId: 'listPrivileges',
        summary: 'List the privileges that a role can have',
        querystring: strictObject(paging),
        response: { 200: listSchema(choiceOf(privileges, { title: 'Privilege' })) },
      },
    },
    ({ query }) => {
      const { page, pageSize } = pageOf(query);
      const items = privileges.slice((page - 1) * pageSize, page * pageSize);
      return { items, total: privileges.length, page, pageSize };
    },
  );
}
