import { createConnection } from 'mysql2/promise';
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { password } from '../services/bundles.js';
import { startCluster } from './cluster.js';
import { startShoppers } from './shoppers.js';

const longPatience = { timeout: 120_000 };

describe('two instances of each service, under load', { timeout: 400_000 }, () => {
  const products = [];
  const report = {};
  let cluster, customerId, token, admin, shoppers;

  async function signIn() {
    const { body } = await cluster.bundles.clientWith()('users', 'POST /sessions', { username: 'admin', password });
    token = body.accessToken;
    admin = cluster.bundles.clientWith(token);
  }

  async function read({ url }, path) {
    const response = await fetch(url + path, { headers: { authorization: `Bearer ${token}` } });
    return { status: response.status, body: await response.json() };
  }

  async function moreOrders(count) {
    const target = shoppers.acknowledged() + count;
    await vi.waitUntil(() => shoppers.acknowledged() >= target, longPatience);
  }

  async function everyInstanceReports(status, health = undefined) {
    for (const instance of cluster.instances) {
      const expected = { status, body: health ? { status: health } : {} };
      await vi.waitFor(async () => expect(await read(instance, '/health/ready')).toMatchObject(expected), longPatience);
    }
  }

  /** Reads the tables themselves, since the API would not show an order that has no items. */
  async function savedOrders() {
    const connection = await createConnection(cluster.bundles.variables.ORDERS_DATABASE_URL);
    onTestFinished(() => connection.end());
    const [rows] = await connection.query<any[]>(`
      select o.id, max(i.quantity) as serial, count(i.order_id) as items,
        max(o.total_cents) = sum(i.price_cents * i.quantity) as addsUp
      from orders o left join order_items i on i.order_id = o.id group by o.id`);
    return rows;
  }

  /** Holds orders between their own row and their items, which is the worst moment for `failure`. */
  async function whileOrdersAreHalfSaved(failure) {
    const connection = await createConnection(cluster.bundles.variables.ORDERS_DATABASE_URL);
    connection.on('error', () => undefined);
    try {
      await connection.query('begin');
      // This locks the gap after the last item.
      await connection.query('select * from order_items where order_id > 1000000000 for update');
      const waiting = "select 1 from information_schema.processlist where info like 'insert into order_items%'";
      await vi.waitFor(
        async () => expect((await connection.query<any[]>(waiting))[0].length).toBeGreaterThanOrEqual(8),
        longPatience,
      );
      await failure();
    } finally {
      connection.destroy();
    }
  }

  /** The shoppers stop only when every order with a key has been acknowledged. */
  async function expectOrdersIntact(firstId) {
    const saved = (await savedOrders()).filter(({ id }) => id >= firstId);
    const bySerial = new Map(saved.map((row) => [row.serial, row]));
    const isWhole = ({ serial, items, addsUp }) => addsUp === 1 && items === shoppers.orders[serial - 1].items.length;
    const isLost = ({ serial, acknowledgements }) => acknowledgements.some(({ id }) => id !== bySerial.get(serial)?.id);
    expect({
      incomplete: saved.filter((row) => !isWhole(row)),
      duplicated: saved.filter((row) => bySerial.get(row.serial) !== row),
      lost: shoppers.orders.filter(isLost),
      unanswered: shoppers.orders.filter(({ hasKey, acknowledgements }) => hasKey && acknowledgements.length === 0),
      unexpectedStatuses: Object.keys(shoppers.statusCounts).filter((status) => !/^(0|200|201|503)$/.test(status)),
    }).toEqual({ incomplete: [], duplicated: [], lost: [], unanswered: [], unexpectedStatuses: [] });
  }

  /** Runs `failure` under load. Whatever it ends, it starts again, as a supervisor would, and it touches nothing else. */
  function survive(name, failure) {
    it(`keep every order whole through ${name}`, async () => {
      await signIn();
      const firstId = Math.max(0, ...(await savedOrders()).map(({ id }) => id)) + 1;
      shoppers = startShoppers({ call: admin, customerId, keyPrefix: name }, products);
      onTestFinished(() => shoppers.stop());
      await moreOrders(100);
      await failure();
      const restoredAt = performance.now();
      await everyInstanceReports(200, 'ok');
      const readyAfterMs = Math.round(performance.now() - restoredAt);
      await moreOrders(100);
      await shoppers.stop();

      expect(cluster.instances.flatMap(({ process }) => process.output.match(/^\{"level":[56]0.*/gm) ?? [])).toEqual(
        [],
      );
      await expectOrdersIntact(firstId);
      const joined = {
        users: '/users/me?include=orders,roles',
        orders: '/orders?include=user',
        roles: '/roles?include=users',
      };
      for (const instance of cluster.instances) {
        const { status, body } = await read(instance, joined[instance.name]);
        expect([instance.name, status, body.unavailable]).toEqual([instance.name, 200, undefined]);
      }
      const { 0: broken = 0, 503: refused = 0 } = shoppers.statusCounts;
      const retried = shoppers.orders.filter(({ retries }) => retries > 0).length;
      report[name] = { acknowledged: shoppers.acknowledged(), retried, broken, refused, readyAfterMs };
    });
  }

  beforeAll(async () => {
    cluster = await startCluster();
    await signIn();
    customerId = (await admin('users', 'POST /users', { username: 'customer', password })).body.id;
    for (const price of ['1.50', '0.25', '12.00'])
      products.push((await admin('orders', 'POST /products', { name: `At ${price}`, price })).body);
  });
  afterAll(async () => {
    await cluster?.stop();
    if (import.meta.env.MODE === 'full') console.table(report);
  });

  survive('SIGKILL of one instance of each service', async () => {
    const victims = [
      await cluster.balancers.orders.loseNextAcknowledgement(),
      cluster.instancesOf('users')[0],
      cluster.instancesOf('roles')[0],
    ];
    await whileOrdersAreHalfSaved(() => Promise.all(victims.map((instance) => instance.kill())));
    await moreOrders(100);
    await Promise.all(victims.map((instance) => instance.start()));
  });

  for (const signal of ['SIGKILL', 'SIGTERM']) {
    survive(`${signal} and restart of the database server`, async () => {
      await cluster.balancers.orders.loseNextAcknowledgement();
      await whileOrdersAreHalfSaved(() => cluster.mysql.halt(signal));
      await everyInstanceReports(503);
      await cluster.mysql.resume();
    });
  }

  survive('SIGKILL and restart of Redis', async () => {
    const path = `/products/${products[0].id}`;
    async function expectEverywhere(price) {
      for (const instance of cluster.instancesOf('orders')) expect((await read(instance, path)).body.price).toBe(price);
    }
    await expectEverywhere('1.50');
    await cluster.redis.halt('SIGKILL');
    await everyInstanceReports(200, 'degraded');
    expect((await admin('orders', `PATCH ${path}`, { price: '2.50' })).status).toBe(200);
    await expectEverywhere('2.50');
    await moreOrders(100);
    await cluster.redis.resume();
    await everyInstanceReports(200, 'ok');
    await expectEverywhere('2.50');
  });
});
