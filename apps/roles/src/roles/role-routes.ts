import {
  afterChange,
  choiceOf,
  IdParams,
  includeOf,
  listSchema,
  nameOfLength,
  NoContent,
  nullable,
  pageOf,
  paging,
  privileges,
  Role,
  SearchText,
  sortBy,
  strictObject,
  Unavailable,
  User,
} from '@tybatis/contracts';
import { needs, sentPartOf, type App } from '@tybatis/service-kit';
import { Type } from 'typebox';
import type { RoleIncludes } from './role-includes.js';
import type { RoleService } from './role-service.js';

const tags = ['roles'];
const reading = { access: needs('roles:read') };
const writing = { access: needs('roles:write') };
const include = includeOf('users');
const description = 'It also needs every privilege that the role has or gets.';

const RoleDetails = Type.Object(
  {
    ...Role.properties,
    users: Type.Optional(Type.Array(User, { description: '`userCount` tells whether there are more' })),
    userCount: Type.Optional(Type.Integer()),
    unavailable: Unavailable,
  },
  { title: 'RoleDetails' },
);
const NewRole = strictObject(
  {
    name: nameOfLength(100),
    description: Type.Optional(nullable(Type.String({ maxLength: 1000 }))),
    privileges: Type.Array(choiceOf(privileges, { title: 'Privilege' }), { maxItems: 100 }),
  },
  { title: 'NewRole', examples: [{ name: 'Example role', privileges: ['orders:read'] }] },
);
const RoleChanges = Type.Partial(NewRole, {
  additionalProperties: false,
  title: 'RoleChanges',
  examples: [{ description: 'What this role is for' }],
});

export function roleRoutes(app: App, roles: RoleService, includes: RoleIncludes): void {
  app.get(
    '/roles',
    {
      config: reading,
      schema: {
        tags,
        operationId: 'listRoles',
        summary: 'List roles',
        querystring: strictObject({ q: SearchText, ...paging, sort: sortBy('id', 'name'), include }),
        response: { 200: listSchema(RoleDetails) },
      },
    },
    async ({ query, caller }) => includes.addToPage(await roles.search(query, pageOf(query)), query.include, caller),
  );

  app.get(
    '/roles/:id',
    {
      config: reading,
      schema: {
        tags,
        operationId: 'getRole',
        summary: 'Read a role',
        params: IdParams,
        querystring: strictObject({ include }),
        response: { 200: RoleDetails },
      },
    },
    async ({ params, query, caller }) => includes.addToOne(await roles.get(params.id), query.include, caller),
  );

  app.post(
    '/roles',
    {
      config: writing,
      schema: {
        tags,
        operationId: 'createRole',
        summary: 'Create a role',
        description,
        body: NewRole,
        response: { 201: Role },
      },
    },
    async ({ body, caller }, reply) => {
      const role = await roles.create(body, caller);
      return reply.code(201).header('location', `/roles/${role.id}`).send(role);
    },
  );

  app.patch(
    '/roles/:id',
    {
      config: writing,
      schema: {
        tags,
        operationId: 'updateRole',
        summary: 'Change a role',
        description,
        params: IdParams,
        body: RoleChanges,
        response: { 200: afterChange(Role, 'ChangedRole') },
      },
    },
    async ({ params, body, caller }) => {
      const role = await roles.update(params.id, body, caller);
      return caller.privileges.has('roles:read') ? role : sentPartOf(role, body);
    },
  );

  app.delete(
    '/roles/:id',
    {
      config: writing,
      schema: {
        tags,
        operationId: 'deleteRole',
        summary: 'Delete a role and its grants',
        description,
        params: IdParams,
        response: { 204: NoContent },
      },
    },
    async ({ params, caller }, reply) => {
      await roles.delete(params.id, caller);
      reply.code(204);
    },
  );
}
