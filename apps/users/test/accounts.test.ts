import { engines, expectFixtureOpens, expectProblem, useService } from '@tybatis/service-kit/testing';
import { patience } from '@tybatis/testing';
import { describe, expect, it, vi } from 'vitest';
import { usersService } from '../src/app.js';
import { createGroup, createUser, newAddress, password, refresh, signIn, uniqueName } from './people.js';

describe.each(engines)('on %s', (engine) => {
  const service = useService(usersService, engine);
  const signedIn = async ({ username }, secret = password) =>
    service.withToken((await signIn(service, username, secret)).body.accessToken);
  const statusOf = async ({ id }) => (await service.admin(`GET /users/${id}`)).status;

  it('shows a caller who may only write nothing but what they sent', async () => {
    const group = await createGroup(service);
    const { id } = await createUser(service, { email: 'a@example.com', address: { street: 'Low St', city: 'Hull' } });
    const clerk = await service.as(1, 'users:write');
    const change = async (changes) => (await clerk(`PATCH /users/${id}`, changes)).body;
    expect(await change({})).toEqual({ id });
    expect(await change({ groupId: group.id, nickname: null })).toEqual({ id, groupId: group.id, nickname: null });
    expect(await change({ address: { city: 'York' } })).toEqual({ id });
    expect((await clerk(`PATCH /groups/${group.id}`, {})).body).toEqual({ id: group.id });
    const newUser = () => ({ username: uniqueName(), password, groupId: group.id });
    const created = [
      (await clerk('POST /users', newUser())).body,
      ...(await clerk('POST /users/batch', [newUser()])).body.items,
    ];
    expect(created.map((user) => [user.groupId, user.group])).toEqual(Array(2).fill([group.id, undefined]));
  });

  it('lets no token from before a change of password set credentials or hand out privileges', async () => {
    const [user, other] = [await createUser(service), await createUser(service)];
    service.peers.answers.privilegesOfUsers = ({ userIds }) =>
      userIds.map((userId) => ({ userId, privileges: ['users:write', 'roles:write'] }));
    const [stolen, own] = [await signedIn(user), await signedIn(user)];
    expect((await own('PATCH /users/me', { password: 'the second one' })).status).toBe(200);
    for (const id of ['me', user.id, other.id]) {
      for (const changes of [{ password: 'taken back' }, { username: uniqueName() }]) {
        expectProblem(await stolen(`PATCH /users/${id}`, changes), 401, /Sign in again/);
      }
    }
    const askBeforeGrant = (call) => call('POST /internal/user-exists', { userId: other.id });
    expectProblem(await askBeforeGrant(stolen), 403, /Sign in again/);
    expect((await askBeforeGrant(own)).status).toBe(200);
    expect((await own('PATCH /users/me', { nickname: 'still me' })).status).toBe(200);

    const { body: tokens } = await refresh(service, (await signIn(service, user.username, 'the second one')).body);
    expect((await service.withToken(tokens.accessToken)('PATCH /users/me', { password })).status).toBe(200);
  });

  it('takes names that differ only by invisible characters as one', async () => {
    const name = uniqueName();
    const user = await createUser(service, { username: `é\u200d ${name}` });
    await createGroup(service, `é ${name}`);
    for (const twin of ['é ', 'é\u00a0', '\u200b é \u202e', 'e\u034f\u0301 ', 'é\u2800\u{e0041}', 'é \u3164\ufe0f']) {
      expectProblem(await service.admin('POST /users', { username: twin + name, password }), 409);
      expectProblem(await service.admin('POST /groups', { name: twin + name }), 409);
    }
    for (const unfit of ['\u200b', '\u3164 \u2800', 'a\u0085b', 'a\u2028b']) {
      expectProblem(await service.admin('POST /users', { username: unfit, password }), 400);
      expectProblem(await service.admin(`PATCH /users/${user.id}`, { username: unfit }), 400);
      expectProblem(await service.admin('POST /groups', { name: unfit }), 400);
    }
    expect((await signIn(service, `é ${name}`)).status).toBe(201);
    expect((await service.admin(`GET /users?q=${encodeURIComponent(user.username)}`)).body.items).toEqual([user]);
  });

  it('signs in the users of version 0.1 whose names hold invisible characters, each as themselves', async () => {
    const names = ['Zoë 🦊\u200b', 'wr\u200ben', 'wr\u2060en', '\u3164'];
    const copies = names.map(
      (name, n) => `insert into users (id, username, username_key, password_hash, created_at, updated_at)
        select ${50 + n}, '${name}', '${name.toLowerCase()}', password_hash, created_at, updated_at
        from users where username = 'Zoë 🦊' order by id limit 1;`,
    );
    const group = "insert into user_groups (name, name_key) values ('ea\u200bst', 'ea\u200bst')";
    const restored = await expectFixtureOpens(service, '0.1', { users: copies.join('') + group });
    for (const [n, username] of names.entries()) {
      const call = restored.withToken((await signIn(restored, username)).body.accessToken);
      expect((await call('GET /users/me')).body).toMatchObject({ id: 50 + n, username });
    }
    expect((await (await restored.as(50))('PATCH /users/me', { username: names[0] })).status).toBe(200);
    expectProblem(await restored.admin('POST /users', { username: 'wren', password }), 409);
    expectProblem(await restored.admin('POST /groups', { name: 'east' }), 409);
    expect(restored.logs.filter(({ msg }) => /rename it/.test(msg)).map(({ id }) => id)).toEqual([50, 52, 53]);
  });

  it('names each entry for which a batch is refused', async () => {
    const name = uniqueName();
    const faultsOf = async (body) => (await service.admin('POST /users/batch', body)).body.errors;
    expect(await faultsOf([name, 'ADMIN', name.toUpperCase()].map((username) => ({ username, password })))).toEqual([
      { field: 'body/1/username', message: 'is taken' },
      { field: 'body/2/username', message: 'is the same name as body/0/username' },
    ]);
    const users = [(await createGroup(service)).id, null, 999_999].map((groupId) => ({
      username: uniqueName(),
      password,
      groupId,
    }));
    expect(await faultsOf({ users })).toEqual([{ field: 'body/users/2/groupId', message: 'names no group' }]);
  });

  it('leaves a user whole when roles is away, and finishes a deletion that was interrupted', async () => {
    const [kept, doomed] = [await createUser(service), await createUser(service)];
    const exists = async ({ id }) => (await service.admin('POST /internal/user-exists', { userId: id })).body.exists;
    service.peers.answers.privilegesOfUsers = service.peers.refusal(500);
    expectProblem(await service.admin(`DELETE /users/${kept.id}`), 503);
    service.peers.reset();
    service.peers.answers.retireUsers = service.peers.refusal(500);
    expectProblem(await service.admin(`DELETE /users/${doomed.id}`), 503, /by itself/);
    expect([await exists(kept), await exists(doomed)]).toEqual([true, false]);
    service.peers.reset();
    await vi.waitUntil(async () => (await statusOf(doomed)) === 404, patience);
    expect(await statusOf(kept)).toBe(200);
  });

  it('finishes at its start the deletions of an instance that died, and drops those that are refused', async () => {
    const [doomed, kept] = [await createUser(service), await createUser(service)];
    const { query } = service.storage.databases.users;
    await query(`insert into pending_deletions values (${doomed.id}, 'a', 1), (${kept.id}, 'b', 1)`);
    service.peers.answers.retireUsers = ({ userIds }, reply) =>
      userIds.includes(kept.id) ? service.peers.refusal(409)(undefined, reply) : {};
    await service.another();
    await vi.waitUntil(async () => (await query('select * from pending_deletions')).length === 0, patience);
    expect([await statusOf(doomed), await statusOf(kept)]).toEqual([404, 200]);
    expect(await query(`select actor_id from activity where user_id = ${doomed.id} and action = 'deleted'`)).toEqual([
      { actor_id: 1 },
    ]);
  });

  it('counts failed sign-ins by address behind gateways that forward ports', async () => {
    const behind = await service.another({ TRUSTED_PROXIES: '127.0.0.1,192.0.2.0/24', SIGN_IN_FAILURE_LIMIT: '2' });
    const username = uniqueName();
    for (const client of [newAddress(), newAddress(), '[2001:db8::1]']) {
      for (const [n, status] of [401, 401, 429].entries()) {
        const headers = { 'x-forwarded-for': `${client}:${50_000 + n}, 192.0.2.7:${40_000 + n}` };
        expectProblem(await behind.anonymous('POST /sessions', { username, password }, { headers }), status);
      }
    }
  });
});
