import { privileges } from '@tybatis/contracts';
import {
  engines,
  expectInvalid,
  expectProblem,
  idsOf,
  serviceToken,
  statusesOf,
  useService,
} from '@tybatis/service-kit/testing';
import { patience } from '@tybatis/testing';
import { describe, expect, it, vi } from 'vitest';
import { rolesService } from '../src/app.js';
import { createRole, grant, newHolder, newUserId, revoke } from './staff.js';

const administrator = { id: 1 };

describe.each(engines)('on %s', (engine) => {
  const service = useService(rolesService, engine);
  const asUsersService = async (name, body) => service.withToken(await serviceToken())(`POST /internal/${name}`, body);
  const retire = (userIds, callerId) => asUsersService('retire-users', { userIds, callerId });
  const heldBy = async (userId) =>
    (await asUsersService('privileges-of-users', { userIds: [userId] })).body[0]?.privileges ?? [];

  describe('a role', () => {
    it('changes only in the fields sent', async () => {
      const role = await createRole(service, ['users:read', 'orders:read', 'users:read'], { description: '🧾 clerk' });
      expect(role).toMatchObject({ description: '🧾 clerk', privileges: ['orders:read', 'users:read'] });
      const change = async (changes) => (await service.admin(`PATCH /roles/${role.id}`, changes)).body;
      expect(await change({})).toEqual(role);
      expect(await change({ privileges: [] })).toEqual({ ...role, privileges: [] });
      expect(await change({ description: null })).toEqual({ ...role, privileges: [], description: null });
      expect(await change({ name: 'Administrator' })).toMatchObject({ status: 409 });
      expectProblem(await service.admin('POST /roles', { name: role.name.toUpperCase(), privileges: [] }), 409);
    });

    it('holds the longest values whole, and refuses more', async () => {
      const longest = { name: '\u{1d160}'.repeat(100), description: '🧾'.repeat(1000), privileges: [] };
      const role = await createRole(service, [], longest);
      expect(role).toMatchObject(longest);
      const faults = {
        name: ['x'.repeat(101), ' '],
        description: ['x'.repeat(1001)],
        privileges: [['*'], 'users:read'],
      };
      await expectInvalid(service.admin, 'POST /roles', longest, faults);
      await expectInvalid(service.admin, `PATCH /roles/${role.id}`, {}, { ...faults, id: [1] });
    });

    it('is read from the cache until any instance changes it or its grants', async () => {
      const reader = engine === 'mysql' ? await service.another() : service;
      const { id: userId, role } = await newHolder(service, 'orders:read');
      const views = async () => [
        (await reader.admin(`GET /roles/${role.id}`)).body,
        (await reader.admin(`GET /users/${userId}/roles`)).body.items[0],
        (await reader.admin('POST /internal/roles-of-users', { userIds: [userId] })).body[0]?.roles[0],
      ];
      await vi.waitFor(async () => expect(await reader.statementsOf(views)).toEqual([]), patience);
      const { body: renamed } = await service.admin(`PATCH /roles/${role.id}`, { name: `new ${role.name}` });
      expect(await views()).toEqual([renamed, renamed, renamed]);
      await revoke(service.admin, role, userId);
      expect(await views()).toEqual([renamed, undefined, undefined]);
      await grant(service.admin, role, userId);
      expect(await views()).toEqual([renamed, renamed, renamed]);
      expect((await service.admin(`DELETE /roles/${role.id}`)).status).toBe(204);
      expect(await views()).toMatchObject([{ status: 404 }, undefined, undefined]);
      expect(await heldBy(userId)).toEqual([]);
    });

    it('is listed in pages of roles, with its users from one call', async () => {
      const b = await createRole(service, ['users:read', 'users:write'], { name: 'list_B' });
      const a = await createRole(service, ['orders:read'], { name: 'list_a' });
      await createRole(service, [], { name: 'list-c' });
      for (const [role, userId] of [
        [a, 8],
        [a, 7],
        [b, 7],
        [b, 7],
      ])
        await grant(service.admin, role, userId);
      const list = (query) => service.admin(`GET /roles?q=LIST_&${query}`);
      expect((await list('pageSize=1')).body).toEqual({ items: [b], total: 2, page: 1, pageSize: 1 });
      expect(idsOf(await list('sort=name'))).toEqual([a.id, b.id]);
      expect(idsOf(await list('sort=-name'))).toEqual([b.id, a.id]);

      service.peers.reset();
      const statements = await service.statementsOf(async () => {
        expect((await list('sort=-id&pageSize=2&include=users')).body.items).toMatchObject([
          { ...a, users: [{ id: 7 }, { id: 8 }], userCount: 2 },
          { ...b, users: [{ id: 7 }], userCount: 1 },
        ]);
      });
      expect(statements.length).toBeLessThanOrEqual(4);
      expect(service.peers.calls).toHaveLength(1);
      expect(await heldBy(7)).toEqual(['orders:read', 'users:read', 'users:write']);
      service.peers.answers.usersByIds = service.peers.refusal(503);
      expect((await service.admin(`GET /roles/${a.id}?include=users`)).body).toEqual({ ...a, unavailable: ['users'] });
    });

    it('is granted only to a user who is known to exist', async () => {
      const [role, userId] = [await createRole(service), newUserId()];
      expectProblem(await grant(service.admin, { id: 999_999 }, userId), 404);
      service.peers.answers.userExists = async () => {
        await retire([userId, userId], 1);
        return { exists: true };
      };
      expectProblem(await grant(service.admin, role, userId), 422, /being deleted/);
      // As after a restore of the users database.
      service.peers.reset();
      expect((await grant(service.admin, role, userId)).status).toBe(204);
      service.peers.answers.userExists = () => ({ exists: false });
      expectProblem(await grant(service.admin, role, newUserId()), 422);
      service.peers.answers.userExists = service.peers.refusal(500);
      expectProblem(await grant(service.admin, role, newUserId()), 503);
    });
  });

  describe('nobody gains or takes a privilege they lack', () => {
    it('by creating, editing, deleting, granting or revoking a role', async () => {
      const { id, role: own, call } = await newHolder(service, 'roles:write', 'roles:read');
      const boss = await newHolder(service, 'users:write');
      const refused = [
        await call('POST /roles', { name: 'mine', privileges: ['users:write'] }),
        await call(`PATCH /roles/${own.id}`, { privileges: ['roles:write', 'users:write'] }),
        await call(`PATCH /roles/${boss.role.id}`, { privileges: [] }),
        await call(`DELETE /roles/${boss.role.id}`),
        await grant(call, boss.role, id),
        await grant(call, administrator, boss.id),
        await revoke(call, boss.role, boss.id),
      ];
      for (const response of refused) expectProblem(response, 403, /users:write/);
      expect([await heldBy(id), await heldBy(boss.id)]).toEqual([['roles:read', 'roles:write'], ['users:write']]);
      expect((await grant(call, own, boss.id)).status).toBe(204);
    });

    it('with a token from before they lost it', async () => {
      const { id, role, call } = await newHolder(service, 'roles:write');
      await revoke(service.admin, role, id);
      expectProblem(await grant(call, role, id), 403);
      expect(await heldBy(id)).toEqual([]);
    });

    it('or learns, without roles:read, what a role or a user holds', async () => {
      const { call, role } = await newHolder(service, 'roles:write');
      expect((await call(`PATCH /roles/${role.id}`, {})).body).toEqual({ id: role.id });
      expect((await call(`PATCH /roles/${role.id}`, { description: 'x' })).body).toEqual({
        id: role.id,
        description: 'x',
      });
      expectProblem(await call('PATCH /roles/1', {}), 403, /^[^:]*$/);
    });

    it("with a token that users refuses, though users' absence stops no change of a role", async () => {
      const widen = async () => service.admin(`PATCH /roles/${(await createRole(service)).id}`, { privileges });
      service.peers.answers.userExists = service.peers.refusal(403);
      expectProblem(await widen(), 403);
      service.peers.answers.userExists = service.peers.refusal(500);
      expect((await widen()).status).toBe(200);
    });

    it('by deleting a user', async () => {
      const [helper, boss] = [await newHolder(service, 'users:write'), await newHolder(service, 'roles:write')];
      expectProblem(await retire([boss.id], helper.id), 403, new RegExp(`user ${boss.id}`));
      expect(await heldBy(boss.id)).toEqual(['roles:write']);
      for (let n = 0; n < 2; n++) expect((await retire([helper.id], helper.id)).status).toBe(200);
    });
  });

  describe('the last administrator', () => {
    it('holds every privilege there is', async () => {
      expect(await heldBy(1)).toEqual((await service.admin('GET /privileges?pageSize=200')).body.items.toSorted());
    });

    it('gets a privilege that is new to the database, as do those who are one by several roles', async () => {
      const [added, first, ...rest] = privileges;
      const [whole, split] = [await newHolder(service, ...privileges), await newHolder(service, first)];
      const [clerk, restRole] = [newUserId(), await createRole(service, rest)];
      for (const userId of [split.id, clerk]) await grant(service.admin, restRole, userId);
      await service.storage.databases.roles.query(`delete from role_privileges where privilege = '${added}'`);
      await Promise.all([service.another(), service.another()]);
      for (const userId of [1, whole.id, split.id]) expect(await heldBy(userId)).toEqual(privileges.toSorted());
      expect(await heldBy(clerk)).toEqual(rest.toSorted());
      expect((await service.admin(`GET /users/${split.id}/roles`)).body.total).toBe(3);
      await retire([whole.id, split.id], 1);
    });

    it('cannot be removed in any way', async () => {
      expectProblem(await revoke(service.admin, administrator, 1), 409);
      expectProblem(await service.admin('DELETE /roles/1'), 409);
      expectProblem(await service.admin('PATCH /roles/1', { privileges: privileges.slice(1) }), 409);
      expectProblem(await retire([1], 1), 409);
      expect(await heldBy(1)).toEqual(privileges.toSorted());
    });

    it('remains when two step down at once on two instances', async () => {
      const ids = [1, newUserId()];
      const calls = [service.admin, await (await service.another()).as(ids[1], ...privileges)];
      await grant(service.admin, administrator, ids[1]);
      for (let round = 0; round < 8; round++) {
        const responses = await Promise.all(calls.map((call, n) => revoke(call, administrator, ids[n])));
        expect(statusesOf(responses)).toEqual([204, 409]);
        const stayer = responses.findIndex(({ status }) => status === 409);
        expect((await grant(calls[stayer], administrator, ids[1 - stayer])).status).toBe(204);
      }
      expectProblem(await retire(ids, 1), 409);
      expect((await retire([ids[1]], 1)).status).toBe(200);
    });
  });
});
