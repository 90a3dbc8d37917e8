import {
  engines,
  expectAccessRules,
  expectDocumentedApi,
  expectFixtureOpens,
  expectIndexed,
  useService,
} from '@tybatis/service-kit/testing';
import { numbersUpTo } from '@tybatis/testing';
import { describe, expect, it } from 'vitest';
import { usersService } from '../src/app.js';
import { createGroup, createUser, password, refresh, signIn, uniqueName } from './people.js';

describe.each(engines)('on %s', (engine) => {
  const service = useService(usersService, engine);

  it('has an access rule for every route, and keeps it', async () => {
    const [owner, stranger] = [await createUser(service), await createUser(service)];
    const own =
      (path, body = undefined) =>
      () => ({ url: `/users/${owner.id}${path}`, body });
    const newUser = () => ({ username: uniqueName(), password });
    const aGroup =
      (body = () => undefined) =>
      async () => ({ url: `/groups/${(await createGroup(service)).id}`, body: body() });
    const aSession = async () => ({
      body: { refreshToken: (await signIn(service, owner.username)).body.refreshToken },
    });
    const reading = { statuses: [401, 403, 403, 200], privilege: 'users:read' };
    const readingOwn = { ...reading, statuses: [401, 403, 200, 200] };
    const writing = (status) => ({ statuses: [401, 403, 403, status], privilege: 'users:write' });

    await expectAccessRules(
      service,
      { ownerId: owner.id, strangerId: stranger.id },
      {
        'POST /sessions': {
          statuses: [201, 201, 201, 201],
          request: () => ({ body: { username: owner.username, password } }),
        },
        'POST /sessions/refresh': { statuses: [201, 201, 201, 201], request: aSession },
        'DELETE /sessions': { statuses: [204, 204, 204, 204], request: aSession },
        'GET /.well-known/jwks.json': { statuses: [200, 200, 200, 200] },
        'GET /users': reading,
        'GET /users/me': { statuses: [401, 200, 200, 200] },
        'GET /users/:id': { ...readingOwn, request: own('') },
        'GET /users/:id/activity': { ...readingOwn, request: own('/activity') },
        'POST /users': { ...writing(201), request: () => ({ body: newUser() }) },
        'POST /users/batch': { ...writing(201), request: () => ({ body: [newUser()] }) },
        'PATCH /users/me': { statuses: [401, 200, 200, 200], request: () => ({ body: { nickname: 'me' } }) },
        'PATCH /users/:id': { ...writing(200), statuses: [401, 403, 200, 200], request: own('', { nickname: 'x' }) },
        'DELETE /users/:id': {
          ...writing(204),
          request: async () => ({ url: `/users/${(await createUser(service)).id}` }),
        },
        'DELETE /users': {
          ...writing(204),
          request: async () => ({ url: `/users?ids=${(await createUser(service)).id}` }),
        },
        'GET /groups': reading,
        'GET /groups/:id': { ...reading, request: aGroup() },
        'POST /groups': { ...writing(201), request: () => ({ body: { name: uniqueName() } }) },
        'PATCH /groups/:id': { ...writing(200), request: aGroup(() => ({ name: uniqueName() })) },
        'DELETE /groups/:id': { ...writing(204), request: aGroup() },
        'POST /internal/users-by-ids': { ...readingOwn, request: () => ({ body: { userIds: [owner.id] } }) },
        'POST /internal/user-exists': {
          statuses: [401, 403, 403, 200],
          privilege: ['orders:write', 'roles:write'],
          request: () => ({ body: { userId: owner.id } }),
        },
      },
    );
    expect((await (await service.as(owner.id))(`DELETE /users/${owner.id}`)).status).toBe(403);
  });

  it.runIf(engine === 'sqlite')('serves the OpenAPI document in the repository', () => expectDocumentedApi(service));

  it('opens the data of version 0.1, with its passwords and sessions', async () => {
    const restored = await expectFixtureOpens(service, '0.1');
    expect((await signIn(restored, 'Zoë 🦊')).status).toBe(201);
    expect((await refresh(restored, { refreshToken: 'the current token' })).status).toBe(201);
    expect((await refresh(restored, { refreshToken: 'the spent token' })).status).toBe(401);
    expect((await createUser(restored)).id).toBeGreaterThan(4);
  });

  it.runIf(engine === 'mysql')('lists and includes from indexes, with a bound on the members shown', async () => {
    const groupIds = [(await createGroup(service)).id, (await createGroup(service)).id];
    const [groupId] = groupIds;
    await service.storage.databases.users.query(`
      insert into users (username, username_key, password_hash, group_id, created_at, updated_at)
      select n, n, '', case n % 8 when 0 then ${groupId} end, now(), now() from ${numbersUpTo(10_000)};
      insert ignore into addresses select id, 'street', 'city' from users;
      analyze table users, addresses`);
    for (const filter of [{}, { groupId }, { ids: [1, 2] }, { pattern: '%7%', usernamePattern: '%7%' }]) {
      for (const order of ['id', 'username', 'createdAt']) {
        await expectIndexed(service, 'users.search', { ...filter, order, limit: 20, offset: 1000 });
      }
    }
    await expectIndexed(service, 'users.byIds', { ids: [1, 2] }, ['g']);
    await expectIndexed(service, 'users.ofGroups', { groupIds, limit: 50 }, ['g']);
    const { body } = await service.admin(`GET /groups/${groupId}?include=users`);
    expect([body.users.length, body.userCount]).toEqual([1000, 1250]);
  });
});
