import { IdList, IdParams, NoContent, strictObject, User } from '@tybatis/contracts';
import { needs, needsUnlessSelf, type App } from '@tybatis/service-kit';
import { Type } from 'typebox';
import { examplePassword, NewUser, UserChanges } from './user-schemas.js';
import type { UserWriter } from './user-writer.js';

const tags = ['users'];
const config = { access: needs('users:write') };
const NewUsers = Type.Array(NewUser, { minItems: 1, maxItems: 500 });
const UserBatch = Type.Union([NewUsers, strictObject({ users: NewUsers })], {
  title: 'UserBatch',
  examples: [{ users: ['example-1', 'example-2'].map((username) => ({ username, password: examplePassword })) }],
});
const change = {
  description:
    "null clears a field. A new password ends the user's sessions. Setting another user's username or password needs every privilege they hold.",
  body: UserChanges,
  response: { 200: User },
};
const deletion = {
  description: 'It also needs every privilege that they hold. The last administrator cannot be deleted.',
  response: { 204: NoContent },
};

export function userWriteRoutes(app: App, users: UserWriter): void {
  app.post(
    '/users',
    {
      config,
      schema: { tags, operationId: 'createUser', summary: 'Create a user', body: NewUser, response: { 201: User } },
    },
    async ({ body, caller }, reply) => {
      const [user] = (await users.create([body], caller)) as [User];
      return reply.code(201).header('location', `/users/${user.id}`).send(user);
    },
  );

  app.post(
    '/users/batch',
    {
      config,
      schema: {
        tags,
        operationId: 'createUsers',
        summary: 'Create several users, all or none',
        body: UserBatch,
        response: { 201: Type.Object({ items: Type.Array(User) }, { title: 'CreatedUsers' }) },
      },
    },
    async ({ body, caller }, reply) => {
      const items = await users.create(Array.isArray(body) ? body : body.users, caller);
      return reply.code(201).send({ items });
    },
  );

  app.patch(
    '/users/me',
    {
      config: { access: 'signed-in' },
      schema: { tags, operationId: 'updateOwnProfile', summary: 'Change your own profile', ...change },
    },
    ({ body, caller }) => users.update(caller.userId, body, caller),
  );

  app.patch(
    '/users/:id',
    {
      config: { access: needsUnlessSelf('users:write', 'id') },
      schema: { tags, operationId: 'updateUser', summary: 'Change a user', params: IdParams, ...change },
    },
    ({ params, body, caller }) => users.update(params.id, body, caller),
  );

  app.delete(
    '/users/:id',
    { config, schema: { tags, operationId: 'deleteUser', summary: 'Delete a user', params: IdParams, ...deletion } },
    async ({ params, caller }, reply) => {
      await users.delete([params.id], caller);
      reply.code(204);
    },
  );

  app.delete(
    '/users',
    {
      config,
      schema: {
        tags,
        operationId: 'deleteUsers',
        summary: 'Delete several users, all or none',
        querystring: strictObject({ ids: IdList }),
        ...deletion,
      },
    },
    async ({ query, caller }, reply) => {
      await users.delete(query.ids, caller);
      reply.code(204);
    },
  );
}
