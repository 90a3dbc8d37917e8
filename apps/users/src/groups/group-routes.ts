import {
  afterChange,
  Group as GroupView,
  IdParams,
  includeOf,
  listSchema,
  nameOfLength,
  NoContent,
  pageOf,
  paging,
  SearchText,
  sortBy,
  strictObject,
  User,
} from '@tybatis/contracts';
import { Includes, needs, sentPartOf, type App } from '@tybatis/service-kit';
import type { Logger } from 'pino';
import { Type } from 'typebox';
import type { Group, GroupMembers, GroupService } from './group-service.js';

const tags = ['groups'];
const reading = { access: needs('users:read') };
const writing = { access: needs('users:write') };
const include = includeOf('users');
const name = nameOfLength(100);

const NewGroup = strictObject({ name }, { title: 'NewGroup', examples: [{ name: 'Example group' }] });
const GroupChanges = strictObject(
  { name: Type.Optional(name) },
  { title: 'GroupChanges', examples: [{ name: 'Renamed group' }] },
);
const GroupWithUsers = Type.Object(
  {
    ...GroupView.properties,
    users: Type.Optional(Type.Array(User, { description: '`userCount` tells whether there are more' })),
    userCount: Type.Optional(Type.Integer()),
  },
  { title: 'GroupDetails' },
);

export function groupRoutes(app: App, groups: GroupService, log: Logger): void {
  const includes = new Includes<Group, GroupMembers, 'users'>({ users: (items) => groups.membersOf(items) }, log);

  app.get(
    '/groups',
    {
      config: reading,
      schema: {
        tags,
        operationId: 'listGroups',
        summary: 'List groups',
        querystring: strictObject({ q: SearchText, ...paging, sort: sortBy('id', 'name'), include }),
        response: { 200: listSchema(GroupWithUsers) },
      },
    },
    async ({ query, caller }) => includes.addToPage(await groups.search(query, pageOf(query)), query.include, caller),
  );

  app.get(
    '/groups/:id',
    {
      config: reading,
      schema: {
        tags,
        operationId: 'getGroup',
        summary: 'Read a group',
        params: IdParams,
        querystring: strictObject({ include }),
        response: { 200: GroupWithUsers },
      },
    },
    async ({ params, query, caller }) => includes.addToOne(await groups.get(params.id), query.include, caller),
  );

  app.post(
    '/groups',
    {
      config: writing,
      schema: {
        tags,
        operationId: 'createGroup',
        summary: 'Create a group',
        body: NewGroup,
        response: { 201: GroupView },
      },
    },
    async ({ body }, reply) => {
      const group = await groups.create(body.name);
      return reply.code(201).header('location', `/groups/${group.id}`).send(group);
    },
  );

  app.patch(
    '/groups/:id',
    {
      config: writing,
      schema: {
        tags,
        operationId: 'updateGroup',
        summary: 'Rename a group',
        params: IdParams,
        body: GroupChanges,
        response: { 200: afterChange(GroupView, 'ChangedGroup') },
      },
    },
    async ({ params, body, caller }) => {
      const group = await (body.name === undefined ? groups.get(params.id) : groups.rename(params.id, body.name));
      return caller.privileges.has('users:read') ? group : sentPartOf(group, body);
    },
  );

  app.delete(
    '/groups/:id',
    {
      config: writing,
      schema: {
        tags,
        operationId: 'deleteGroup',
        summary: 'Delete a group that has no users',
        params: IdParams,
        response: { 204: NoContent },
      },
    },
    async ({ params }, reply) => {
      await groups.delete(params.id);
      reply.code(204);
    },
  );
}
