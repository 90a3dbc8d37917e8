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
import { rolesService } from '../src/app.js';
import { createRole, grant, newUserId } from './staff.js';

describe.each(engines)('on %s', (engine) => {
  const service = useService(rolesService, engine);

  it('has an access rule for every route, and keeps it', async () => {
    const ownerId = newUserId();
    const aRole =
      (path, body = undefined) =>
      async () => ({ url: `/roles/${(await createRole(service)).id}${path}`, body });
    const reading = { statuses: [401, 403, 403, 200], privilege: 'roles:read' };
    const readingOwn = { ...reading, statuses: [401, 403, 200, 200] };
    const writing = (status) => ({ statuses: [401, 403, 403, status], privilege: 'roles:write' });
    const forUsersService = { statuses: [401, 401, 401, 401], asService: 200 };
    const aboutOwner = () => ({ body: { userIds: [ownerId] } });

    await expectAccessRules(
      service,
      { ownerId, strangerId: newUserId() },
      {
        'GET /roles': reading,
        'GET /roles/:id': { ...reading, request: aRole('') },
        'POST /roles': { ...writing(201), request: () => ({ body: { name: `new ${newUserId()}`, privileges: [] } }) },
        'PATCH /roles/:id': { ...writing(200), request: aRole('', { description: 'x' }) },
        'DELETE /roles/:id': { ...writing(204), request: aRole('') },
        'PUT /roles/:id/users/:userId': { ...writing(204), request: aRole(`/users/${ownerId}`) },
        'DELETE /roles/:id/users/:userId': { ...writing(204), request: aRole(`/users/${ownerId}`) },
        'GET /users/:userId/roles': { ...readingOwn, request: () => ({ url: `/users/${ownerId}/roles` }) },
        'GET /privileges': { ...reading, privilege: ['roles:read', 'roles:write'] },
        'POST /internal/roles-of-users': { ...readingOwn, request: aboutOwner },
        'POST /internal/privileges-of-users': { ...forUsersService, request: aboutOwner },
        'POST /internal/retire-users': { ...forUsersService, request: () => ({ body: { userIds: [9], callerId: 1 } }) },
      },
    );
  });

  it.runIf(engine === 'sqlite')('serves the OpenAPI document in the repository', () => expectDocumentedApi(service));

  it('opens the data of version 0.1', async () => void (await expectFixtureOpens(service, '0.1')));

  it('opens the data of version 0.1, with names that look alike', async () => {
    const restored = await expectFixtureOpens(service, '0.1', {
      roles: `insert into roles (id, name, name_key) values
        (50, 'administrator\u200b', 'administrator\u200b'), (51, 'night\u00adshift', 'night\u00adshift')`,
    });
    expect((await restored.admin('PATCH /roles/50', { description: 'A twin' })).status).toBe(200);
    expect((await restored.admin('POST /roles', { name: 'nightshift', privileges: [] })).status).toBe(409);
    expect((await grant(restored.admin, await createRole(restored), 2)).status).toBe(204);
  });

  it.runIf(engine === 'mysql')('finds grants from indexes, with a bound on the holders shown', async () => {
    const { id } = await createRole(service, ['orders:read']);
    await service.storage.databases.roles.query(`
      insert into user_roles (role_id, user_id) select ${id}, n + 1000 from ${numbersUpTo(10_000)};
      analyze table user_roles`);
    const small = ['r', 'p'];
    await expectIndexed(service, 'roles.search', { userId: 1007 }, small);
    await expectIndexed(service, 'roles.ofUsers', { userIds: [1007, 1008] }, small);
    await expectIndexed(service, 'grants.privilegesOf', { userIds: [1007, 1008] }, small);
    await expectIndexed(service, 'grants.holdersOf', { roleIds: [1, id], limit: 50 });
    const { body } = await service.admin(`GET /roles/${id}?include=users`);
    expect([body.users.length, body.userCount]).toEqual([1000, 10_000]);
  });
});
