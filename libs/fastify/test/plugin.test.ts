import Fastify from 'fastify';
import { tybatisPlugin } from 'tybatis/fastify';
import { describe, expect, it } from 'vitest';
import { headers, shop, shopFactory } from './shop.js';

describe.each(['/metrics', '/monitor/data'])('%s', (url) => {
  it('asks for credentials, refuses wrong ones and takes right ones', async () => {
    const { app } = await shop();
    expect(await app.inject({ url })).toMatchObject({ statusCode: 401, headers: { 'www-authenticate': 'Bearer' } });
    expect(await app.inject({ url, method: 'HEAD' })).toMatchObject({ statusCode: 401 });
    expect(await app.inject({ url, headers: { authorization: 'Bearer no' } })).toMatchObject({ statusCode: 403 });
    expect(await app.inject({ url, headers })).toMatchObject({
      statusCode: 200,
      headers: { 'cache-control': 'no-store' },
    });
  });

  it.each([
    ['is missing', undefined],
    ['gives false later', () => Promise.resolve(false)],
    ['gives nothing', () => undefined],
    ['gives something that is not true', () => 'false'],
  ])('is refused when authorize %s', async (_case, authorize) => {
    const { app } = await shop({ authorize });
    expect((await app.inject({ url, headers })).statusCode).toBe(403);
  });

  it("hands what authorize throws to the app's error handler", async () => {
    const { app } = await shop(
      { authorize: () => Promise.reject(new Error('keys are away')) },
      (error, _request, reply) => reply.code(503).send(error.message),
    );
    expect(await app.inject({ url })).toMatchObject({ statusCode: 503, body: 'keys are away' });
  });
});

it.each([
  [{ metrics: false }, { '/metrics': 404, '/monitor': 200 }],
  [{ monitor: false }, { '/metrics': 200, '/monitor': 404, '/monitor/data': 404 }],
  [{ prefix: '/ops/' }, { '/metrics': 404, '/ops/metrics': 200, '/ops/monitor': 200, '/ops/monitor/data': 200 }],
])('%j decides the routes', async (options, statuses) => {
  const { app } = await shop(options);
  for (const [url, status] of Object.entries(statuses)) {
    expect((await app.inject({ url, headers })).statusCode, url).toBe(status);
  }
});

describe('closing the app', () => {
  it('closes the factories', async () => {
    const { app, db } = await shop();
    await app.close();
    await expect(db.selectList('items.byId', 1)).rejects.toMatchObject({ code: 'CLOSED' });
  });

  it('leaves them open with closeFactories: false', async () => {
    const { app, db } = await shop({ closeFactories: false });
    await app.close();
    expect(await db.selectList('items.byId', 1)).toEqual([]);
  });
});

it.each([
  [() => ({}), /factories must be a list/],
  [(db) => ({ factories: [Promise.resolve(db)] }), /await it/],
  [(db) => ({ factories: [db, db] }), /two factories are named "shop"/],
  [() => ({ factories: [], authorise: () => true }), /no option "authorise".*authorize/],
  [() => ({ factories: [], authorize: true }), /authorize must be a function/],
  [() => ({ factories: [], slowMs: NaN }), /slowMs must be a number/],
  [() => ({ factories: [], monitor: 'false' }), /monitor must be true or false/],
])('bad options are refused: %#', async (options, message) => {
  const app = Fastify().register(tybatisPlugin, options(await shopFactory()));
  await expect(app.ready()).rejects.toMatchObject({ code: 'INVALID_CONFIG', message: expect.stringMatching(message) });
});
