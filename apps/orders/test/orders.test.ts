import { engines, expectInvalid, expectProblem, idsOf, statusesOf, useService } from '@tybatis/service-kit/testing';
import { patience, tcpProxy } from '@tybatis/testing';
import { beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { ordersService } from '../src/app.js';
import { basketOf, createProduct, newCustomer, placeOrder } from './shop.js';

const keyed = (key) => ({ headers: { 'idempotency-key': key } });

describe.each(engines)('on %s', (engine) => {
  const service = useService(ordersService, engine);
  const countOf = async ({ call }) => (await call('GET /orders')).body.total;
  const setStatus = ({ id }, status, call = service.admin) => call(`PATCH /orders/${id}`, { status });
  let pen;
  beforeAll(async () => void (pen = await createProduct(service)));

  describe('a product', () => {
    it('is read from the cache until any instance changes it', async () => {
      const reader = engine === 'mysql' ? await service.another() : service;
      const product = await createProduct(service, { name: '100% 🖊', price: '7.5' });
      const path = `/products/${product.id}`;
      expect(product).toEqual({ id: product.id, name: '100% 🖊', price: '7.50' });
      await vi.waitFor(
        async () => expect(await reader.statementsOf(() => reader.admin(`GET ${path}`))).toEqual([]),
        patience,
      );
      expect((await reader.admin('GET /products?q=0%25')).body.items).toEqual([product]);

      const free = { ...product, price: '0.00' };
      expect((await service.admin(`PATCH ${path}`, { price: '0' })).body).toEqual(free);
      expect((await reader.admin(`GET ${path}`)).body).toEqual(free);
      expect((await reader.admin('GET /products?q=0%25')).body.items).toEqual([free]);
      expect((await service.admin(`PATCH ${path}`, { name: 'Ink' })).body).toEqual({ ...free, name: 'Ink' });
      expect((await service.admin(`DELETE ${path}`)).status).toBe(204);
      for (const method of ['GET', 'DELETE']) expectProblem(await reader.admin(`${method} ${path}`), 404);
      expectProblem(await service.admin(`PATCH ${path}`, { name: 'x' }), 404);
    });

    it('is sorted by the value of its price, and by its name whatever the case', async () => {
      const b = await createProduct(service, { name: 'B', price: '9.00' });
      const a = await createProduct(service, { name: 'a', price: '10.00' });
      const orders = { id: [b.id, a.id], price: [b.id, a.id], name: [a.id, b.id] };
      for (const [sort, ids] of Object.entries(orders)) {
        expect(idsOf(await service.admin(`GET /products?ids=${ids}&sort=${sort}`))).toEqual(ids);
        expect(idsOf(await service.admin(`GET /products?ids=${ids}&sort=-${sort}`))).toEqual(ids.toReversed());
      }
    });

    it('holds the largest values whole, and refuses more', async () => {
      const largest = { name: '\u{1d160}'.repeat(200), price: '9999999999.99' };
      const { id } = await createProduct(service, largest);
      expect((await service.admin(`GET /products/${id}`)).body).toEqual({ id, ...largest });
      const faults = { name: ['x'.repeat(201), '', null], price: ['10000000000', '1.001', '-1', '1e3', '', 1.5, null] };
      await expectInvalid(service.admin, 'POST /products', largest, faults);
      await expectInvalid(service.admin, `PATCH /products/${id}`, {}, faults);
    });
  });

  describe('an order', () => {
    it('keeps the names and prices of its moment, and is read with one statement', async () => {
      const customer = await newCustomer(service);
      const ink = await createProduct(service, { name: 'Ink 🦑', price: '0.10' });
      const items = [ink, pen, ink].map(({ id, name, price }) => ({ productId: id, name, price, quantity: 3 }));
      const { status, headers, body } = await customer.call('POST /orders', {
        items: items.map(({ productId, quantity }) => ({ productId, quantity })),
      });
      const createdAt = expect.stringMatching(/^20.*Z$/);
      expect(status).toBe(201);
      expect(body).toEqual({ id: body.id, userId: customer.id, status: 'placed', total: '5.10', createdAt, items });
      await service.admin(`PATCH /products/${ink.id}`, { name: 'Dye', price: '9.99' });
      expect((await placeOrder(customer, ink)).items).toMatchObject([{ name: 'Dye', price: '9.99' }]);
      await service.admin(`DELETE /products/${ink.id}`);
      const read = async () => expect((await customer.call(`GET ${headers.location}`)).body).toEqual(body);
      expect(await service.statementsOf(read)).toEqual(['orders.byId']);
      expect((await customer.call('GET /orders')).body.items[0]).toEqual(body);
    });

    it('is refused whole for an unknown product, or a quantity or total out of range', async () => {
      const customer = await newCustomer(service);
      const yacht = await createProduct(service, { price: '9999999999.99' });
      const of = ({ id }, quantity) => [{ productId: id, quantity }];
      expectProblem(await customer.call('POST /orders', basketOf(pen, { id: 999_999 })), 422);
      await expectInvalid(customer.call, 'POST /orders', basketOf(pen), {
        items: [[], of(pen, 0), of(pen, 1.5), of(pen, 2 ** 31), of(yacht, 1001), Array(101).fill(of(pen, 1)[0])],
        userId: [2 ** 63],
        total: ['0.00'],
      });
      expect(await countOf(customer)).toBe(0);
      const { body } = await customer.call('POST /orders', { items: of(yacht, 1000) });
      expect((await customer.call(`GET /orders/${body.id}`)).body.total).toBe('9999999999990.00');
    });

    it('is not kept when its items cannot be', async () => {
      const customer = await newCustomer(service);
      const { orders } = service.storage.databases;
      await orders.query('alter table order_items rename to items_away');
      const response = await customer.call('POST /orders', basketOf(pen), keyed('k'));
      await orders.query('alter table items_away rename to order_items');
      expectProblem(response, 500);
      expect(JSON.stringify(response.body)).not.toMatch(/order_items|insert/);
      expect(await countOf(customer)).toBe(0);
      expect((await customer.call('POST /orders', basketOf(pen), keyed('k'))).status).toBe(201);
    });

    it('for another user needs orders:write, and that user to exist', async () => {
      const customer = await newCustomer(service);
      const forOther = { ...basketOf(pen), userId: 7 };
      expectProblem(await customer.call('POST /orders', forOther), 403);
      expect((await service.admin('POST /orders', forOther)).body.userId).toBe(7);
      service.peers.answers.userExists = () => ({ exists: false });
      expectProblem(await service.admin('POST /orders', forOther), 422);
      service.peers.answers.userExists = service.peers.refusal(500);
      expectProblem(await service.admin('POST /orders', forOther), 503);
      expect((await customer.call('POST /orders', { ...forOther, userId: customer.id })).status).toBe(201);
    });

    it.each([
      [[], ['paid', 'cancelled']],
      [['paid'], ['shipped', 'cancelled']],
      [['paid', 'shipped'], []],
      [['cancelled'], []],
    ])('after %j can only become %j', async (steps, allowed) => {
      const customer = await newCustomer(service);
      for (const status of ['placed', 'paid', 'shipped', 'cancelled']) {
        const order = await placeOrder(customer, pen);
        for (const step of steps) await setStatus(order, step);
        const response = await setStatus(order, status);
        if (allowed.includes(status)) expect(response.body).toEqual({ ...order, status });
        else expectProblem(response, 409);
      }
    });

    it('is not shown to a caller who may only write it', async () => {
      const [clerk, { id: userId }] = [await service.as(1, 'orders:write'), await newCustomer(service)];
      const place = () => clerk('POST /orders', { ...basketOf(pen), userId }, keyed('by the clerk'));
      const { body: order } = await place();
      expect((await setStatus(order, 'cancelled', clerk)).body).toEqual({ id: order.id, status: 'cancelled' });
      expectProblem(await setStatus(order, 'paid', clerk), 409, /^This order cannot/);
      expect((await place()).body).toEqual(order);
    });

    it('cannot be marked paid by its owner', async () => {
      const customer = await newCustomer(service);
      expectProblem(await setStatus(await placeOrder(customer, pen), 'paid', customer.call), 403);
      expectProblem(await setStatus({ id: 999_999 }, 'paid'), 404);
    });

    it('is either shipped or cancelled when both race', async () => {
      const customer = await newCustomer(service);
      for (let round = 0; round < 5; round++) {
        const order = await placeOrder(customer, pen);
        await setStatus(order, 'paid');
        const rivals = ['shipped', 'cancelled', 'cancelled', 'shipped'];
        const responses = await Promise.all(rivals.map((status) => setStatus(order, status)));
        expect(statusesOf(responses)).toEqual([200, 409, 409, 409]);
        const winner = responses.find(({ status }) => status === 200);
        expect((await customer.call(`GET /orders/${order.id}`)).body).toEqual(winner.body);
      }
    });
  });

  describe('an Idempotency-Key', () => {
    it('gives one order to racing requests, on any instance', async () => {
      const customer = await newCustomer(service);
      const calls = [customer.call, await (await service.another()).as(customer.id)];
      const responses = await Promise.all(
        Array.from({ length: 24 }, (_, n) => calls[n % 2]('POST /orders', basketOf(pen), keyed('race'))),
      );
      for (const { status, body } of responses) expect([status, body]).toEqual([201, responses[0].body]);
      expect(responses.filter(({ headers }) => !headers['idempotency-replayed'])).toHaveLength(1);
      expect(await countOf(customer)).toBe(1);
    });

    it('belongs to one caller and one body, and outlives the product', async () => {
      const [ann, bob, ink] = [await newCustomer(service), await newCustomer(service), await createProduct(service)];
      const place = ({ call }, key, product = ink) => call('POST /orders', basketOf(product), keyed(key));
      const { body: first } = await place(ann, 'key');
      expect((await place(bob, 'key')).body.userId).toBe(bob.id);
      expect((await place(ann, 'KEY')).body.id).not.toBe(first.id);
      expectProblem(await place(ann, 'key', pen), 409);
      expect((await place(ann, 'k'.repeat(255))).status).toBe(201);
      expectProblem(await place(ann, 'k'.repeat(256)), 400);
      await service.admin(`DELETE /products/${ink.id}`);
      expect((await place(ann, 'key')).body).toEqual(first);
    });

    it.runIf(engine === 'mysql')('finds the order whose commit was never confirmed', async () => {
      const proxy = await tcpProxy(service.variables.ORDERS_DATABASE_URL);
      onTestFinished(() => proxy.close());
      const customer = await newCustomer(service);
      const call = await (await service.another({ ORDERS_DATABASE_URL: proxy.url })).as(customer.id);
      void proxy.swallowReply(/COMMIT$/);
      expectProblem(await call('POST /orders', basketOf(pen), keyed('k')), 503, /may or may not/);
      expect((await call('POST /orders', basketOf(pen), keyed('k'))).headers['idempotency-replayed']).toBe('true');
      expect(await countOf(customer)).toBe(1);
    });
  });

  describe('the list', () => {
    it('pages orders and not items, in three statements, with filters and sorts', async () => {
      const customer = await newCustomer(service);
      const orders = [];
      for (const count of [7, 1, 2]) orders.push(await placeOrder(customer, ...Array(count).fill(pen)));
      const [a, b, c] = orders.map(({ id }) => id);
      const list = (query) => service.admin(`GET /orders?userId=${customer.id}&${query}`);
      expect((await list('pageSize=2')).body).toEqual({ items: orders.slice(0, 2), total: 3, page: 1, pageSize: 2 });
      expect(await service.statementsOf(() => list('pageSize=3'))).toHaveLength(3);

      await setStatus({ id: b }, 'paid');
      const change = `update orders set created_at = '2020-03-01 23:30:00.250' where id = ${c}`;
      await service.storage.databases.orders.query(change);
      const expected = {
        'sort=-id': [c, b, a],
        'sort=total': [b, c, a],
        'sort=-total': [a, c, b],
        'sort=createdAt': [c, a, b],
        'sort=-createdAt': [b, a, c],
        'status=paid': [b],
        'from=2020-03-01&to=2020-03-01': [c],
        'from=2020-03-02': [a, b],
        'to=2020-03-01T23:30:00.249Z': [],
        'from=2020-03-02T01:30:00.250%2B02:00&to=2020-03-01T23:30:00.250Z': [c],
      };
      for (const [query, ids] of Object.entries(expected)) expect(idsOf(await list(query)), query).toEqual(ids);
      for (const query of ['status=lost', 'from=soon', 'to=2020-02-30', 'from=0001-01-01', 'to=2016-12-31T23:59:60Z']) {
        expectProblem(await list(query), 400);
      }
    });

    it("shows only a customer's own", async () => {
      const [ann, bob] = [await newCustomer(service), await newCustomer(service)];
      const order = await placeOrder(ann, pen);
      expect([idsOf(await ann.call('GET /orders')), await countOf(bob)]).toEqual([[order.id], 0]);
      expectProblem(await bob.call(`GET /orders?userId=${ann.id}`), 403);
    });

    it('includes the users with one call, and serves the orders when that fails', async () => {
      const [ann, bob] = [await newCustomer(service), await newCustomer(service)];
      for (const customer of [ann, bob, bob]) await placeOrder(customer, pen);
      const list = async () => (await service.admin('GET /orders?sort=-id&pageSize=3&include=user')).body;
      expect((await list()).items.map(({ user }) => user.id)).toEqual([bob.id, bob.id, ann.id]);
      expect(service.peers.calls).toMatchObject([{ body: { userIds: [bob.id, ann.id] } }]);
      service.peers.answers.usersByIds = () => [];
      expect((await list()).items[0].user).toBeNull();
      service.peers.answers.usersByIds = service.peers.refusal(503);
      expect(await list()).toMatchObject({ items: [{ userId: bob.id }, {}, {}], unavailable: ['user'] });
    });

    it("gives the users service each user's newest orders, within a bound", async () => {
      const [ann, bob] = [await newCustomer(service), await newCustomer(service)];
      const [bobs, anns] = [await placeOrder(bob, pen, pen), []];
      for (let n = 0; n < 51; n++) anns.unshift(await placeOrder(ann, pen));
      const userIds = [ann.id, bob.id, ...Array.from({ length: 198 }, (_, n) => 5000 + n)];
      expect((await service.admin('POST /internal/orders-of-users', { userIds })).body).toEqual([
        { userId: ann.id, orderCount: 51, orders: anns.slice(0, 50) },
        { userId: bob.id, orderCount: 1, orders: [bobs] },
      ]);
    });
  });
});
