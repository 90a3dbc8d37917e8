import { expect, it, onTestFinished, vi } from 'vitest';
import { names, password } from '../services/bundles.js';
import { startCluster } from './cluster.js';
import { startHaproxy } from './haproxy.js';

const longPatience = { timeout: 120_000 };

// It starts twelve processes in turn, so only `npm run check:resilience` and CI run it.
it.runIf(import.meta.env.MODE === 'full')(
  'loses no request while each of two instances of every service is replaced behind HAProxy',
  { timeout: 600_000 },
  async () => {
    const cluster = await startCluster({ balancer: startHaproxy, variables: { SHUTDOWN_DELAY_MS: '2000' } });
    onTestFinished(() => cluster.stop());
    const inUse = (instance) => cluster.balancers[instance.name].uses(instance);
    await Promise.all(cluster.instances.map(inUse));

    const anonymous = cluster.bundles.clientWith();
    const signIn = () => anonymous('users', 'POST /sessions', { username: 'admin', password });
    let admin = cluster.bundles.clientWith((await signIn()).body.accessToken);
    const userId = (await admin('users', 'POST /users', { username: 'customer', password })).body.id;
    const productId = (await admin('orders', 'POST /products', { name: 'Pen', price: '1.50' })).body.id;

    // None is repeated, and all but the last kind need a second service.
    const requests = [
      async () => {
        const answer = await signIn();
        if (answer.status === 201) admin = cluster.bundles.clientWith(answer.body.accessToken);
        return answer;
      },
      () => admin('orders', 'POST /orders', { userId, items: [{ productId, quantity: 1 }] }),
      () => admin('orders', 'GET /orders?include=user&pageSize=2'),
      () => admin('users', 'GET /users/me?include=orders,roles'),
      () => admin('roles', 'GET /roles?include=users'),
      ...names.map((name) => () => admin(name, 'GET /health/live')),
    ];
    const lost = [];
    let answered = 0;
    let isStopped = false;
    async function keepSending(turn) {
      while (!isStopped) {
        const answer = await requests[turn++ % requests.length]().catch((error) => ({ error: error.cause ?? error }));
        if (answer.status < 300 && answer.body.unavailable === undefined) answered += 1;
        else lost.push(answer);
      }
    }
    const load = Promise.all(Array.from({ length: 12 }, (_, turn) => keepSending(turn)));
    const moreAnswers = (target = answered + 100) => vi.waitUntil(() => answered >= target, longPatience);

    try {
      for (const instance of cluster.instances) {
        await moreAnswers();
        instance.process.child.kill('SIGTERM');
        expect(await instance.process.exited, `the exit status of ${instance.name}`).toBe(0);
        await instance.start();
        await inUse(instance);
      }
      await moreAnswers();
    } finally {
      isStopped = true;
      await load;
    }

    console.table({ 'rolling update': { replaced: cluster.instances.length, answered, lost: lost.length } });
    expect(lost).toEqual([]);
  },
);
