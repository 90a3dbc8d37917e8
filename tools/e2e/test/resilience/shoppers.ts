import { setTimeout as sleep } from 'node:timers/promises';

const shopperCount = 12;
const mostOrders = 50_000;
const longestRunMs = 600_000;

/** The status is 0 when the connection broke. */
const answerTo = (request) => request.catch(() => ({ status: 0 }));

/**
 * Keeps placing orders until it is stopped. The first quantity of each order is its serial number, by which it can be
 * found whatever became of the answer. Most have a key and are repeated until acknowledged; the rest are sent once.
 */
export function startShoppers(account, products) {
  const orders = [];
  const statusCounts = {};
  const deadline = performance.now() + longestRunMs;
  let isStopped = false;

  async function call(...request) {
    const answer = await answerTo(account.call(...request));
    statusCounts[answer.status] = (statusCounts[answer.status] ?? 0) + 1;
    return answer;
  }

  async function send(order) {
    const { serial, hasKey, items } = order;
    // An order for another user needs the users service.
    const body = { items, ...(serial % 3 === 0 && { userId: account.customerId }) };
    const headers = hasKey ? { 'idempotency-key': `${account.keyPrefix} ${serial}` } : {};
    while (performance.now() < deadline) {
      const { status, body: placed } = await call('orders', 'POST /orders', body, headers);
      if (status === 201) return void order.acknowledgements.push(placed);
      if (!hasKey || (status !== 0 && status !== 503)) return;
      order.retries += 1;
      await sleep(50);
    }
  }

  async function shop() {
    while (!isStopped && orders.length < mostOrders && performance.now() < deadline) {
      const serial = orders.length + 1;
      const items = products
        .slice(0, 1 + (serial % products.length))
        .map(({ id }) => ({ productId: id, quantity: serial }));
      const order = { serial, hasKey: serial % 7 !== 0, items, retries: 0, acknowledgements: [] };
      orders.push(order);
      // Some impatient clients repeat an order while the first request is still running.
      await Promise.all(order.hasKey && serial % 5 === 0 ? [send(order), send(order)] : [send(order)]);
      if (serial % 4 === 1) await call('orders', `GET /products/${products[0].id}`);
      if (serial % 4 === 2) await call('users', `GET /users/${account.customerId}?include=roles`);
      if (serial % 8 === 3) await call('roles', 'GET /roles?include=users');
    }
  }

  const running = Promise.all(Array.from({ length: shopperCount }, shop));
  return {
    orders,
    statusCounts,
    acknowledged: () => orders.filter(({ acknowledgements }) => acknowledgements.length > 0).length,
    async stop() {
      isStopped = true;
      await running;
    },
  };
}
