import { once } from 'node:events';
import { request } from 'node:http';
import { engines, statusesOf } from '@tybatis/service-kit/testing';
import { patience } from '@tybatis/testing';
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { names, password, prepareBundles } from './bundles.js';

// The tests of a suite share one deployment, and the last ones stop it service by service.
describe.each(engines)('the three services on %s', (engine) => {
  const running: any = {};
  let bundles, admin, ada;
  const signIn = (username) => bundles.clientWith()('users', 'POST /sessions', { username, password });

  async function newUser(username, privileges = []) {
    const { body: user } = await admin('users', 'POST /users', { username, password });
    const { body: role } = await admin('roles', 'POST /roles', { name: username, privileges });
    await admin('roles', `PUT /roles/${role.id}/users/${user.id}`);
    const { body: tokens } = await signIn(username);
    return { user, role, tokens, call: bundles.clientWith(tokens.accessToken) };
  }

  beforeAll(async () => {
    bundles = await prepareBundles(engine);
    await Promise.all(names.map(async (name) => (running[name] = await bundles.start(name))));
    admin = bundles.clientWith((await signIn('admin')).body.accessToken);
    ada = await newUser('ada');
    const { body: product } = await admin('orders', 'POST /products', { name: 'Pen', price: '1.50' });
    ada.order = (await ada.call('orders', 'POST /orders', { items: [{ productId: product.id, quantity: 2 }] })).body;
  });
  afterAll(() => bundles?.remove());

  it('join their data as the caller, under one request id', async () => {
    const { user, role, order, call } = ada;
    const { body } = await call('users', 'GET /users/me?include=orders,roles', undefined, { 'x-request-id': 'joined' });
    expect(body).toEqual({ ...user, orders: [order], orderCount: 1, roles: [role] });
    for (const name of names) await vi.waitUntil(() => running[name].output.includes('"reqId":"joined"'), patience);
    expect((await call('orders', 'GET /orders?include=user')).body.items).toEqual([{ ...order, user }]);
    expect((await admin('roles', `GET /roles/${role.id}?include=users`)).body.users).toEqual([user]);

    const clerk = await newUser('clerk', ['users:read']);
    expect((await clerk.call('users', `GET /users/${user.id}?include=orders`)).status).toBe(403);
    expect(running.users.output).not.toMatch(new RegExp(`${password}|${ada.tokens.refreshToken}|eyJ`));
  });

  it("let nobody take over or delete a stronger user's account", async () => {
    const { call } = await newUser('helper', ['users:write']);
    expect((await call('users', 'PATCH /users/1', { password: 'taken over' })).status).toBe(403);
    expect((await call('users', `DELETE /users/${(await newUser('boss', ['roles:write'])).user.id}`)).status).toBe(403);
    expect((await call('users', `DELETE /users/${(await newUser('temp')).user.id}`)).status).toBe(204);
  });

  it('keep an administrator, also when two delete each other', async () => {
    expect((await admin('users', 'DELETE /users/1')).status).toBe(409);
    const deputy = await newUser('deputy', (await admin('roles', 'GET /privileges')).body.items);
    const responses = await Promise.all([
      admin('users', `DELETE /users/${deputy.user.id}`),
      deputy.call('users', 'DELETE /users/1'),
    ]);
    expect(statusesOf(responses)).toEqual([204, expect.toBeOneOf([403, 409])]);
    if (responses[1].status === 204) admin = deputy.call;
    expect((await admin('roles', 'POST /roles', { name: 'proof', privileges: ['users:write'] })).status).toBe(201);
  });

  it('finish a request in flight after SIGTERM', async () => {
    const headers = { authorization: `Bearer ${ada.tokens.accessToken}`, 'content-type': 'application/json' };
    const sending = request(`${bundles.urls.orders}/orders/${ada.order.id}`, {
      method: 'PATCH',
      headers: { ...headers, expect: '100-continue' },
    });
    await once(sending, 'continue');
    running.orders.child.kill('SIGTERM');
    await vi.waitUntil(() => running.orders.output.includes('shutting down'), patience);
    const [response] = await once(sending.end('{"status":"cancelled"}'), 'response');
    expect([response.statusCode, await running.orders.exited]).toEqual([200, 0]);
  });

  it('serve what they can while the others are down', async () => {
    const me = async () => (await ada.call('users', 'GET /users/me?include=orders,roles')).body;
    expect(await me()).toEqual({ ...ada.user, roles: [ada.role], unavailable: ['orders'] });
    running.roles.child.kill('SIGKILL');
    await running.roles.exited;
    expect(await me()).toEqual({ ...ada.user, unavailable: ['orders', 'roles'] });
    expect((await signIn('ada')).status).toBe(503);

    await bundles.start('orders');
    expect((await me()).orders).toMatchObject([{ status: 'cancelled' }]);
    running.users.child.kill('SIGKILL');
    await running.users.exited;
    const { body } = await ada.call('orders', 'GET /orders?include=user');
    expect(body).toMatchObject({ items: [{ id: ada.order.id }], unavailable: ['user'] });
  });
});

it('a service can be migrated first, starts alone, and names a wrong variable', async () => {
  const bundles = await prepareBundles('mysql');
  onTestFinished(() => bundles.remove());
  const refused = bundles.run('users', { USERS_DATABASE_URL: undefined });
  expect(await bundles.run('roles', { USERS_URL: undefined }, 'migrate').exited).toBe(0);
  await bundles.start('roles', { MIGRATE_ON_START: 'false' });
  expect((await bundles.clientWith()('roles', 'GET /health/ready')).status).toBe(200);
  expect([await refused.exited, refused.output]).toEqual([1, expect.stringContaining('USERS_DATABASE_URL is not set')]);
});
