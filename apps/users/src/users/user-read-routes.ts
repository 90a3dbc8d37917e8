import {
  Id,
  IdList,
  IdParams,
  includeOf,
  listSchema,
  pageOf,
  paging,
  SearchText,
  sortBy,
  strictObject,
  Unavailable,
  User,
} from '@tybatis/contracts';
import { needsUnlessSelf, needs, type App } from '@tybatis/service-kit';
import { Type } from 'typebox';
import { includedParts, type UserIncludes } from './user-includes.js';
import type { UserReader } from './user-reader.js';

const tags = ['users'];
const include = includeOf('orders', 'roles');
const UserDetails = Type.Object(
  { ...User.properties, ...includedParts, unavailable: Unavailable },
  { title: 'UserDetails' },
);
const oneUser = {
  querystring: strictObject({ include }),
  response: { 200: UserDetails },
};

export function userReadRoutes(app: App, users: UserReader, includes: UserIncludes): void {
  app.get(
    '/users',
    {
      config: { access: needs('users:read') },
      schema: {
        tags,
        operationId: 'listUsers',
        summary: 'List users',
        description: '`q` searches username, nickname and email.',
        querystring: strictObject({
          q: SearchText,
          groupId: Type.Optional(Id),
          ids: Type.Optional(IdList),
          ...paging,
          sort: sortBy('id', 'username', 'createdAt'),
          include,
        }),
        response: { 200: listSchema(UserDetails) },
      },
    },
    async ({ query, caller }) => includes.addToPage(await users.search(query, pageOf(query)), query.include, caller),
  );

  app.get(
    '/users/me',
    {
      config: { access: 'signed-in' },
      schema: { tags, operationId: 'getOwnProfile', summary: 'Read your own profile', ...oneUser },
    },
    async ({ query, caller }) => includes.addToOne(await users.get(caller.userId), query.include, caller),
  );

  app.get(
    '/users/:id',
    {
      config: { access: needsUnlessSelf('users:read', 'id') },
      schema: { tags, operationId: 'getUser', summary: 'Read a user', params: IdParams, ...oneUser },
    },
    async ({ params, query, caller }) => includes.addToOne(await users.get(params.id), query.include, caller),
  );
}
