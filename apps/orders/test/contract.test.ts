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
import { ordersService } from '../src/app.js';
import { basketOf, createProduct, newCustomer, placeOrder } from './shop.js';

describe.each(engines)('on %s', (engine) => {
  const service = useService(ordersService, engine);

  it('has an access rule for every route, and keeps it', async () => {
    const [owner, stranger, pen] = [
      await newCustomer(service),
      await newCustomer(service),
      await createProduct(service),
    ];
    const aProduct =
      (body = undefined) =>
      async () => ({ url: `/products/${(await createProduct(service)).id}`, body });
    const anOrder =
      (body = undefined) =>
      async () => ({ url: `/orders/${(await placeOrder(owner, pen)).id}`, body });
    const editing = (status) => ({ statuses: [401, 403, 403, status], privilege: 'products:write' });
    const ownOr = (privilege, status = 200) => ({ statuses: [401, 403, status, status], privilege });

    await expectAccessRules(
      service,
      { ownerId: owner.id, strangerId: stranger.id },
      {
        'GET /products': { statuses: [401, 200, 200, 200] },
        'GET /products/:id': { statuses: [401, 200, 200, 200], request: aProduct() },
        'POST /products': { ...editing(201), request: () => ({ body: { name: 'Ink', price: '2.00' } }) },
        'PATCH /products/:id': { ...editing(200), request: aProduct({ price: '3.00' }) },
        'DELETE /products/:id': { ...editing(204), request: aProduct() },
        'POST /orders': {
          ...ownOr('orders:write', 201),
          request: () => ({ body: { ...basketOf(pen), userId: owner.id } }),
        },
        'GET /orders': { ...ownOr('orders:read'), request: () => ({ url: `/orders?userId=${owner.id}` }) },
        'GET /orders/:id': { ...ownOr('orders:read'), request: anOrder() },
        'PATCH /orders/:id': { ...ownOr('orders:write'), request: anOrder({ status: 'cancelled' }) },
        'POST /internal/orders-of-users': {
          ...ownOr('orders:read'),
          request: () => ({ body: { userIds: [owner.id] } }),
        },
      },
    );
  });

  it.runIf(engine === 'sqlite')('serves the OpenAPI document in the repository', () => expectDocumentedApi(service));

  it('opens the data of version 0.1, with its idempotency keys', async () => {
    const restored = await expectFixtureOpens(service, '0.1');
    const call = await restored.as(2);
    const retry = await call('POST /orders', basketOf({ id: 1 }), { headers: { 'idempotency-key': 'first' } });
    expect(retry).toMatchObject({ status: 201, body: { id: 1 } });
    expect((await placeOrder({ call }, { id: 1 })).id).toBeGreaterThan(4);
  });

  it.runIf(engine === 'mysql')('lists and includes from indexes', async () => {
    await service.storage.databases.orders.query(`
      insert into orders (user_id, status, total_cents, created_at, updated_at)
      select n % 1000, elt(1 + n % 4, 'placed', 'paid', 'shipped', 'cancelled'), n * 7919 % 10007,
        '2020-01-01' + interval n hour, now()
      from ${numbersUpTo(10_000)};
      insert ignore into order_items select id, 0, 1, 'Pen', total_cents, 1 from orders;
      analyze table orders, order_items`);
    const range = { from: new Date('2020-02-01'), to: new Date('2020-03-01') };
    const [user, status] = [{ userId: 7 }, { status: 'paid' }];
    for (const filter of [
      {},
      user,
      status,
      range,
      { ...user, ...status },
      { ...status, ...range },
      { ...user, ...range },
    ]) {
      for (const sort of ['id', '-id', 'createdAt', '-createdAt', 'total', '-total']) {
        await expectIndexed(service, 'orders.search', { ...filter, sort, limit: 20, offset: 1000 });
      }
    }
    await expectIndexed(service, 'orders.byId', { id: 7 });
    await expectIndexed(service, 'orders.ofUsers', { userIds: [7, 8], limit: 50 });
  });
});
