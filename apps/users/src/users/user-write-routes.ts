import { afterChange, IdList, IdParams, NoContent, strictObject, User } from '@tybatis/contracts';
import { isOwnOr, needs, needsUnlessSelf, sentPartOf, type App, type Caller } from '@tybatis/service-kit';
import { Type, type Static } from 'typebox';
import type { UserDeleter } from './user-deleter.js';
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
};
const deletion = {
  description: 'It also needs every privilege that they hold. The last administrator cannot be deleted.',
  response: { 204: NoContent },
};

const CreatedUser = Type.Object(
  { ...User.properties, group: Type.Optional(User.properties.group) },
  { title: 'CreatedUser', description: 'It has `group` only if you may read users' },
);

function shownAfterCreation(user: User, { privileges }: Caller): Static<typeof CreatedUser> {
  return privileges.has('users:read') || user.group === null ? user : { ...user, group: undefined };
}

function shownAfterChange(user: User, changes: UserChanges, caller: Caller): Partial<User> & { id: number } {
  if (isOwnOr('users:read', caller, [user.id])) return user;
  // Half an address would be answered with the other half.
  const { address } = changes;
  return sentPartOf(user, { ...changes, address: address && address.street && address.city });
}

export function userWriteRoutes(app: App, users: UserWriter, deleter: UserDeleter): void {
  app.post(
    '/users',
    {
      config,
      schema: {
        tags,
        operationId: 'createUser',
        summary: 'Create a user',
        body: NewUser,
        response: { 201: CreatedUser },
      },
    },
    async ({ body, caller }, reply) => {
      const [user] = (await users.create([{ path: 'body', fields: body }], caller)) as [User];
      return reply.code(201).header('location', `/users/${user.id}`).send(shownAfterCreation(user, caller));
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
        response: { 201: Type.Object({ items: Type.Array(CreatedUser) }, { title: 'CreatedUsers' }) },
      },
    },
    async ({ body, caller }, reply) => {
      const [path, batch] = Array.isArray(body) ? ['body', body] : ['body/users', body.users];
      const entries = batch.map((fields, index) => ({ path: `${path}/${index}`, fields }));
      const created = await users.create(entries, caller);
      return reply.code(201).send({ items: created.map((user) => shownAfterCreation(user, caller)) });
    },
  );

  app.patch(
    '/users/me',
    {
      config: { access: 'signed-in' },
      schema: {
        tags,
        operationId: 'updateOwnProfile',
        summary: 'Change your own profile',
        ...change,
        response: { 200: User },
      },
    },
    ({ body, caller }) => users.update(caller.userId, body, caller),
  );

  app.patch(
    '/users/:id',
    {
      config: { access: needsUnlessSelf('users:write', 'id') },
      schema: {
        tags,
        operationId: 'updateUser',
        summary: 'Change a user',
        params: IdParams,
        ...change,
        response: { 200: afterChange(User, 'ChangedUser') },
      },
    },
    async ({ params, body, caller }) => shownAfterChange(await users.update(params.id, body, caller), body, caller),
  );

  app.delete(
    '/users/:id',
    { config, schema: { tags, operationId: 'deleteUser', summary: 'Delete a user', params: IdParams, ...deletion } },
    async ({ params, caller }, reply) => {
      await deleter.delete([params.id], caller);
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
      await deleter.delete(query.ids, caller);
      reply.code(204);
    },
  );
}
