import { engines, expectInvalid, expectProblem, idsOf, statusesOf, useService } from '@tybatis/service-kit/testing';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { usersService } from '../src/app.js';
import { createGroup, createUser, holding, password, signIn, uniqueName } from './people.js';

describe.each(engines)('on %s', (engine) => {
  const service = useService(usersService, engine);
  const address = { street: '1 Canal St', city: 'Leeds' };
  const total = async (query) => (await service.admin(`GET /users?${query}`)).body.total;

  describe('a user', () => {
    it('is stored as sent, with group and address, and shown with no password', async () => {
      const group = await createGroup(service);
      const fields = {
        username: `Zoë 🦊 ${uniqueName()}`,
        email: 'Zoe@example.com',
        nickname: ` '); -- #{id} \${id} \\ <b> `,
        birthday: '1990-02-28',
        groupId: group.id,
        address,
      };
      const { status, headers, body } = await service.admin('POST /users', { ...fields, password });
      expect(status).toBe(201);
      expect(body).toEqual({ ...fields, group, id: expect.any(Number), createdAt: expect.stringMatching(/^20.*Z$/) });
      expect((await service.admin(`GET ${headers.location}`)).body).toEqual(body);
      expect((await service.admin(`GET /users?ids=${body.id}`)).body.items).toEqual([body]);
      expect((await (await service.as(body.id))('GET /users/me')).body).toEqual(body);
      const [stored] = await service.storage.databases.users.query(`select * from users where id = ${body.id}`);
      expect(stored.password_hash).toMatch(/^\$scrypt\$/);
    });

    it('holds the longest values whole, and refuses what a column could not hold', async () => {
      const longest = {
        username: '\u{1d160}'.repeat(64),
        nickname: '\u{1d160}'.repeat(100),
        email: `${'a'.repeat(60)}@${'b.'.repeat(95)}com`,
        birthday: '9999-12-31',
        address: { street: '🏠'.repeat(200), city: '🌆'.repeat(100) },
      };
      const user = await createUser(service, longest);
      expect(user).toMatchObject(longest);
      const faults = {
        username: ['x'.repeat(65), '', '  ', 'a\nb', 7, null],
        password: ['short', 'x'.repeat(201), null],
        email: ['nobody', `a${longest.email}`],
        nickname: ['x'.repeat(101), 'a\0b', 'half \ud83e', {}],
        birthday: ['2023-02-29', '0000-00-00', '0999-01-01', '1990-01-31T00:00:00Z'],
        groupId: [0, 1.5, '1', 2 ** 53],
        address: [{ ...address, street: 'x'.repeat(201) }, { ...address, city: 'x'.repeat(101) }, 'Leeds'],
        id: [9],
        passwordHash: ['x'],
      };
      await expectInvalid(service.admin, 'POST /users', { username: uniqueName(), password }, faults);
      await expectInvalid(service.admin, `PATCH /users/${user.id}`, {}, faults);
    });

    it('has a username of its own whatever the case, under a race too', async () => {
      const name = uniqueName();
      const attempts = [`é${name}`, `É${name}`, `e\u0301${name}`, `é${name} `].map((username) =>
        service.admin('POST /users', { username, password }),
      );
      expect(statusesOf(await Promise.all(attempts))).toEqual([201, 409, 409, 409]);
      const other = await createUser(service, { username: `e${name}` });
      expectProblem(await (await service.as(other.id))('PATCH /users/me', { username: `É${name}` }), 409);
    });

    it('cannot be in a group that does not exist', async () => {
      expectProblem(await service.admin('POST /users', { username: uniqueName(), password, groupId: 999_999 }), 422);
      expectProblem(await service.admin('PATCH /users/1', { groupId: 999_999 }), 422);
    });

    it('changes only in the fields sent, and null clears one', async () => {
      const user = await createUser(service, { nickname: 'Al', email: 'al@example.com' });
      const change = async (changes) => (await service.admin(`PATCH /users/${user.id}`, changes)).body;
      expect(await change({})).toEqual(user);
      expect(await change({ nickname: '' })).toEqual({ ...user, nickname: '' });
      expect(await change({ nickname: 'Al', email: null })).toEqual({ ...user, email: null });
      expect(await change({ nickname: 'Bo', address: { city: 'York' } })).toMatchObject({ status: 400 });
      expect(await change({ address })).toEqual({ ...user, email: null, address });
      expect((await change({ address })).address).toEqual(address);
      expect((await change({ address: { city: 'York' } })).address).toEqual({ ...address, city: 'York' });
      expect((await change({ address: null })).address).toBeNull();
      expectProblem(await service.admin('PATCH /users/999999', { nickname: 'x' }), 404);
    });

    it("has credentials that only someone with all of that user's privileges may set", async () => {
      const [helper, boss] = [await createUser(service), await createUser(service)];
      holding(service, {
        [helper.id]: ['users:write', 'roles:read'],
        [boss.id]: ['users:write', 'roles:read', 'roles:write'],
      });
      const [asHelper, asBoss] = [await service.as(helper.id, 'users:write'), await service.as(boss.id, 'users:write')];
      expectProblem(await asHelper(`PATCH /users/${boss.id}`, { password: 'taken over' }), 403, /roles:write/);
      expectProblem(await asHelper(`PATCH /users/${boss.id}`, { username: uniqueName() }), 403);
      expect((await asHelper(`PATCH /users/${boss.id}`, { nickname: 'Boss' })).status).toBe(200);
      expect((await asBoss(`PATCH /users/${helper.id}`, { password: 'reset by boss' })).status).toBe(200);
      service.peers.answers.privilegesOfUsers = service.peers.refusal(500);
      expectProblem(await asHelper(`PATCH /users/${boss.id}`, { password: 'taken over' }), 503);
      service.peers.reset();
      expect((await signIn(service, boss.username)).status).toBe(201);
    });

    it('is deleted only once the roles service agrees, and its id is never used again', async () => {
      const { id } = await createUser(service, { address });
      for (const status of [409, 403]) {
        service.peers.answers.retireUsers = service.peers.refusal(status);
        expectProblem(await service.admin(`DELETE /users/${id}`), status);
      }
      service.peers.reset();
      expect((await service.admin(`DELETE /users/${id}`)).status).toBe(204);
      expect(service.peers.calls.at(-1)).toMatchObject({ name: 'retireUsers', body: { userIds: [id], callerId: 1 } });
      expectProblem(await service.admin(`GET /users/${id}`), 404);
      expectProblem(await service.admin(`DELETE /users/${id}`), 404);
      expect((await createUser(service)).id).toBeGreaterThan(id);
    });

    it('has a record of sign-ins and changes, with who made each', async () => {
      const user = await createUser(service);
      await signIn(service, user.username);
      await service.admin(`PATCH /users/${user.id}`, { nickname: 'x', email: null });
      await (
        await service.as(user.id)
      )('PATCH /users/me', { password: 'another password' });
      expect((await service.admin(`GET /users/${user.id}/activity`)).body.items).toMatchObject([
        { action: 'updated', actorId: user.id, fields: ['password'] },
        { action: 'updated', actorId: 1, fields: ['email', 'nickname'] },
        { action: 'signed-in', actorId: user.id, fields: [] },
        { action: 'created', actorId: 1 },
      ]);
      expectProblem(await service.admin('GET /users/999999/activity'), 404);
    });
  });

  describe('a batch', () => {
    const batchOf = (prefix, length, fields = {}) =>
      Array.from({ length }, (_, n) => ({ username: `${prefix}-${n}`, password, ...fields }));

    it('is created in six statements, each user with their own address', async () => {
      const batch = batchOf(uniqueName(), 12).map((user, n) => ({
        ...user,
        address: n % 2 ? { ...address, city: `City ${n}` } : null,
      }));
      let response;
      const statements = await service.statementsOf(
        async () => (response = await service.admin('POST /users/batch', batch)),
      );
      expect(response).toMatchObject({ status: 201, body: { items: batch.map(({ password, ...shown }) => shown) } });
      expect(statements).toHaveLength(6);
    });

    it('is created and deleted whole or not at all', async () => {
      const prefix = uniqueName();
      for (const [status, last] of [
        [409, { username: 'admin' }],
        [409, { username: `${prefix}-0` }],
        [422, { username: uniqueName(), groupId: 999_999 }],
        [400, { username: '' }],
      ] as const) {
        expectProblem(await service.admin('POST /users/batch', [...batchOf(prefix, 2), { ...last, password }]), status);
      }
      expectProblem(await service.admin('POST /users/batch', batchOf(prefix, 501)), 400);
      expect(await total(`q=${prefix}`)).toBe(0);

      const ids = idsOf(await service.admin('POST /users/batch', { users: batchOf(prefix, 3) }));
      expectProblem(await service.admin(`DELETE /users?ids=${ids},999999`), 404);
      for (const query of ['', '?ids=', '?ids=x']) expectProblem(await service.admin(`DELETE /users${query}`), 400);
      expect(await total(`q=${prefix}`)).toBe(3);
      expect((await service.admin(`DELETE /users?ids=${ids},${ids[0]}`)).status).toBe(204);
      expect(await total(`q=${prefix}`)).toBe(0);
    });
  });

  describe('the list', () => {
    it('pages and sorts in four statements', async () => {
      const { id: groupId } = await createGroup(service);
      const batch = ['b', 'C', 'a'].map((letter) => ({ username: letter + uniqueName(), password, groupId, address }));
      const [b, c, a] = idsOf(await service.admin('POST /users/batch', batch));
      const list = (query) => service.admin(`GET /users?groupId=${groupId}&${query}`);
      const orders = { id: [b, c, a], username: [a, b, c], createdAt: [b, c, a] };
      for (const [sort, ids] of Object.entries(orders)) {
        expect(idsOf(await list(`sort=${sort}`))).toEqual(ids);
        expect(idsOf(await list(`sort=-${sort}`))).toEqual(ids.toReversed());
      }
      expect((await list('')).body).toMatchObject({ total: 3, page: 1, pageSize: 20 });
      expect((await list('page=2&pageSize=2')).body).toMatchObject({ items: [{ id: a }], total: 3, page: 2 });
      expect((await list('page=1000000000&pageSize=200')).body).toMatchObject({ items: [], total: 3 });
      expect(await service.statementsOf(() => list('pageSize=3'))).toHaveLength(4);
    });

    it('gives each page of a search the same total, in every order', async () => {
      const [nickname, { id: groupId }] = [uniqueName(), await createGroup(service)];
      const batch = (length, fields) =>
        Array.from({ length }, () => ({ username: `é${uniqueName()}`, password, ...fields }));
      // The users of one batch tie in createdAt.
      for (const length of [3, 2])
        await service.admin('POST /users/batch', [...batch(length, { nickname, groupId }), ...batch(1, { groupId })]);
      for (const sort of ['id', '-id', 'username', '-username', 'createdAt', '-createdAt']) {
        for (const group of ['', groupId]) {
          const list = (paging) => service.admin(`GET /users?q=${nickname}&groupId=${group}&sort=${sort}&${paging}`);
          const pages = await Promise.all([1, 2, 3, 4].map((page) => list(`pageSize=2&page=${page}`)));
          expect(
            pages.map(({ body }) => body.total),
            sort,
          ).toEqual([5, 5, 5, 5]);
          expect(pages.flatMap(idsOf)).toEqual(idsOf(await list('')));
        }
      }
    });

    it.runIf(engine === 'mysql')('leaves connections for sign-in and the probe while lists are stuck', async () => {
      const small = await service.another({
        DATABASE_POOL_SIZE: '4',
        MAX_REQUESTS_IN_FLIGHT: '20',
        STATEMENT_TIMEOUT_SECONDS: '60',
      });
      const { username } = await createUser(service);
      const [db] = small.context.databases;
      const selectList = db.selectList.bind(db);
      let release;
      const released = new Promise((resolve) => (release = resolve));
      onTestFinished(() => release());
      // Each list keeps its connection, as a slow one does.
      vi.spyOn(db, 'selectList').mockImplementation((...args) =>
        db.transactions.run(async () => {
          const rows = await selectList(...args);
          await released;
          return rows;
        }),
      );
      const lists = Array.from({ length: 13 }, () => small.admin('GET /users'));
      expectProblem(await Promise.race(lists), 503, /lists/);
      expect((await signIn(small, username)).status).toBe(201);
      expect((await small.anonymous('GET /health/ready')).status).toBe(200);
      release();
      expect(statusesOf(await Promise.all(lists))).toEqual([...Array(12).fill(200), 503]);
    });

    it('takes % and _ in a search as text, and ignores case', async () => {
      const word = uniqueName();
      const marks = ['%', '_', '!', '\\', 'É', '🦊', '🐺'];
      const users = await Promise.all(marks.map((mark) => createUser(service, { nickname: `${word}${mark}z` })));
      for (const [index, mark] of marks.entries()) {
        const q = encodeURIComponent(`${word.toUpperCase()}${mark.toLowerCase()}z`);
        expect(idsOf(await service.admin(`GET /users?q=${q}`)), mark).toEqual([users[index].id]);
      }
    });

    it.each(['page=0', 'pageSize=201', 'pageSize=1.5', 'sort=passwordHash', 'ids=1,x', 'include=x', 'q=%00', 'x=1'])(
      'refuses %s',
      async (query) => expectProblem(await service.admin(`GET /users?${query}`), 400),
    );

    it('includes orders and roles with one call to each peer, as the caller', async () => {
      const [ann, bob] = [await createUser(service), await createUser(service)];
      const order = { id: 5, userId: ann.id, status: 'paid', total: '1.00', createdAt: ann.createdAt, items: [] };
      const role = { id: 6, name: 'clerk', description: null, privileges: [] };
      service.peers.answers.ordersOfUsers = () => [{ userId: ann.id, orderCount: 1, orders: [order] }];
      service.peers.answers.rolesOfUsers = () => [{ userId: bob.id, roles: [role] }];
      const { body } = await service.admin(`GET /users?ids=${ann.id},${bob.id}&include=orders,roles`);
      expect(body.items).toEqual([
        { ...ann, orders: [order], orderCount: 1, roles: [] },
        { ...bob, orders: [], orderCount: 0, roles: [role] },
      ]);
      expect(body).not.toHaveProperty('unavailable');
      expect(service.peers.calls.map((call) => call.body)).toEqual(Array(2).fill({ userIds: [ann.id, bob.id] }));

      service.peers.answers.ordersOfUsers = service.peers.refusal(503);
      const partial = await service.admin(`GET /users/${bob.id}?include=orders,roles`);
      expect(partial.body).toEqual({ ...bob, roles: [role], unavailable: ['orders'] });
    });
  });

  describe('a group', () => {
    it('is renamed for every instance and every member at once', async () => {
      const reader = engine === 'mysql' ? await service.another() : service;
      const group = await createGroup(service);
      const user = await createUser(service, { groupId: group.id });
      expect((await reader.admin(`GET /groups/${group.id}`)).body).toEqual(group);
      const renamed = { id: group.id, name: `🎈${uniqueName()}` };
      expect((await service.admin(`PATCH /groups/${group.id}`, { name: renamed.name })).body).toEqual(renamed);
      expect((await reader.admin(`GET /groups/${group.id}`)).body).toEqual(renamed);
      expect((await reader.admin(`GET /groups?q=${renamed.name.slice(2)}`)).body.items).toEqual([renamed]);
      expect((await reader.admin(`GET /users?ids=${user.id}`)).body.items[0].group).toEqual(renamed);
      expectProblem(await service.admin('POST /groups', { name: renamed.name.toUpperCase() }), 409);
      await expectInvalid(service.admin, 'POST /groups', {}, { name: ['x'.repeat(101), '', undefined] });
    });

    it('includes its users, and is deleted only when it has none', async () => {
      const prefix = uniqueName();
      const [full, empty] = [await createGroup(service, `${prefix}a`), await createGroup(service, `${prefix}b`)];
      const users = [
        await createUser(service, { groupId: full.id, address }),
        await createUser(service, { groupId: full.id }),
      ];
      expect((await service.admin(`GET /groups?q=${prefix}&sort=-name&include=users`)).body.items).toEqual([
        { ...empty, users: [], userCount: 0 },
        { ...full, users, userCount: 2 },
      ]);
      expectProblem(await service.admin(`DELETE /groups/${full.id}`), 409);
      expect((await service.admin(`DELETE /groups/${empty.id}`)).status).toBe(204);
      for (const method of ['GET', 'DELETE']) expectProblem(await service.admin(`${method} /groups/${empty.id}`), 404);
      expectProblem(await service.admin(`PATCH /groups/${empty.id}`, { name: 'x' }), 404);
    });
  });
});
