import { patience, scratchPostgres } from '@tybatis/testing';
import { createSessionFactory, defineMapper, selectList } from 'tybatis';
import { postgres } from 'tybatis/postgres';
import { expect, it, onTestFinished, vi } from 'vitest';
import { DataSourceMonitor } from '../src/monitor/data-source-monitor.js';
import { abandonRequest, headers, shop, shopFactory } from './shop.js';

const event = (fields) => ({ statement: 'a.b', sql: 'select 1', durationMs: 1, rows: 1, ...fields });

const reportOf = async (app) => (await app.inject({ url: '/monitor/data', headers })).json();

it('reports calls, errors, cache hits and slow statements, and no value', async () => {
  const { app, db } = await shop({ slowMs: 0 });
  for (const name of ['secret', 'secret']) await app.inject({ method: 'POST', url: '/items', body: { name } });
  for (const id of [1, 1, 1, 1]) await db.selectList('items.byId', id);
  await db.selectList('items.pasted', { name: "secret's", id: 1 });

  const response = await app.inject({ url: '/monitor/data', headers });
  const [source] = response.json().dataSources;
  expect(source).toMatchObject({ name: 'shop', calls: 4, errors: 1, pools: [{ name: 'primary' }] });
  expect(source.statements).toMatchObject([
    { id: 'items.add', calls: 2, errors: 1, lastError: 'DUPLICATE_KEY', hitRate: null },
    { id: 'items.byId', calls: 1, rows: 1, hitRate: 0.75 },
    { id: 'items.pasted', sql: expect.stringMatching(/where name = \? and id > \?$/) },
  ]);
  expect(source.slow.map(({ id }) => id)).toEqual(['items.add', 'items.add', 'items.byId', 'items.pasted']);
  expect(response.body).not.toContain('secret');
});

it('reports a PostgreSQL datasource beside another, and no value', async () => {
  const database = await scratchPostgres();
  onTestFinished(() => database.drop());
  const mappers = [defineMapper('pg', { cast: selectList('select $$secret$$ as "A", E\'secret\' as b, #{id}::uuid') })];
  await using db = await createSessionFactory({ name: 'pg', dataSource: postgres(database.url), mappers });
  const { app } = await shop({ factories: [db], slowMs: 0 });
  await expect(db.selectList('pg.cast', { id: 'secret' })).rejects.toThrow();

  const report = await reportOf(app);
  expect(report.dataSources[1]).toMatchObject({
    name: 'pg',
    pools: [{ name: 'primary' }],
    statements: [{ lastError: 'VALUE_REJECTED', sql: 'select ? as "A", ? as b, ?::uuid' }],
  });
  expect(JSON.stringify(report)).not.toContain('secret');
});

it('counts a page as one call, with its count under a name of its own', async () => {
  const { app, db } = await shop();
  await db.selectPage('items.all', {}, { page: 1, pageSize: 5 });
  expect((await reportOf(app)).dataSources[0].statements).toMatchObject([
    { id: 'items.all', calls: 1, sql: expect.stringContaining('limit') },
    { id: 'items.all (count)', calls: 1, sql: expect.stringContaining('count(*)') },
  ]);
  expect((await app.inject({ url: '/metrics', headers })).body).toContain(
    'tybatis_statement_duration_seconds_count{datasource="shop",statement="items.all"} 1',
  );
});

it('keeps the peak of a pool that fills and empties between two samples', async () => {
  const { app, db } = await shop();
  await Promise.all(Array.from({ length: 15 }, () => db.selectList('items.all')));
  const { pools, samples, unfinishedSample } = (await reportOf(app)).dataSources[0];
  expect(pools).toMatchObject([{ limit: 10, inUse: 0, waiting: 0, peakInUse: 10, peakWaiting: 5 }]);
  expect([...samples, unfinishedSample]).toContainEqual(expect.objectContaining({ inUse: 10, waiting: 5 }));
});

it('reports each route with its own statements, however the requests overlap', async () => {
  const { app, db } = await shop();
  app.get('/twice', async () => [await db.selectList('items.all'), await db.selectList('items.all')]);
  await abandonRequest(app);
  const post = (name) => app.inject({ method: 'POST', url: '/items', body: { name } });
  await Promise.all([post('pen'), app.inject('/twice'), db.selectList('items.all'), post('pen'), app.inject('/twice')]);
  for (const url of ['/items/4242', '/items/4242', '/secret']) await app.inject(url);

  await vi.waitFor(async () => {
    const { routes } = await reportOf(app);
    expect(routes).toMatchObject([
      { route: 'GET /never', requests: 1, abandoned: 1, errors: 0, statements: [] },
      { route: 'POST /items', requests: 2, errors: 1, statements: [{ id: 'items.add', calls: 2, errors: 1 }] },
      {
        route: 'GET /twice',
        requests: 2,
        followed: 2,
        statements: [{ dataSource: 'shop', id: 'items.all', calls: 4 }],
      },
      { route: 'GET /items/:id', requests: 2, statements: [{ id: 'items.byId', calls: 1, cacheHits: 1 }] },
      { route: 'GET (unmatched)', requests: 1, refusals: 1, errors: 0 },
    ]);
  }, patience);
});

it('counts every request of a busy route, and follows 20 after each sample', async () => {
  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] });
  const { app, db } = await shop();
  app.get('/all', () => db.selectList('items.all'));
  const burst = () => Promise.all(Array.from({ length: 30 }, () => app.inject('/all')));
  await burst();
  vi.advanceTimersByTime(5000).useRealTimers();
  await burst();
  expect((await reportOf(app)).routes).toMatchObject([{ requests: 60, followed: 40, statements: [{ calls: 40 }] }]);
});

it('gives percentiles to within 1%', async () => {
  const monitor = new DataSourceMonitor(await shopFactory(), 995);
  for (let durationMs = 0; durationMs <= 1000; durationMs++) monitor.onStatement(event({ durationMs }));
  const { p50Ms, p95Ms, p99Ms, maxMs, slow } = await monitor.report();
  for (const ratio of [p50Ms / 500, p95Ms / 950, p99Ms / 990]) expect(Math.abs(ratio - 1)).toBeLessThan(0.01);
  expect(maxMs).toBe(1000);
  expect(slow.map(({ durationMs }) => durationMs)).toEqual([995, 996, 997, 998, 999, 1000]);
});

it('samples what happened since the sample before', async () => {
  const monitor = new DataSourceMonitor(await shopFactory(), 200);
  for (const calls of [2, 0, 1]) {
    for (let call = 0; call < calls; call++) monitor.onStatement(event({ durationMs: calls }));
    monitor.sample();
  }
  const { samples, statements } = await monitor.report();
  expect(samples.map(({ calls, p95Ms }) => [calls, p95Ms])).toEqual([
    [2, 2],
    [0, null],
    [1, 1],
  ]);
  expect(statements[0].recentCalls).toEqual([2, 0, 1]);
});

it('keeps a bounded number of statements, slow statements and samples', async () => {
  const monitor = new DataSourceMonitor(await shopFactory(), 0);
  for (let index = 0; index < 1200; index++) monitor.onStatement(event({ statement: `a.${index}` }));
  for (let index = 0; index < 70; index++) monitor.sample();
  const { calls, statements, slow, samples } = await monitor.report();
  expect([calls, statements.length, slow.length, samples.length]).toEqual([1200, 1001, 50, 60]);
  expect(statements.at(-1)).toMatchObject({ id: '(other)', calls: 200 });
  expect(statements[0].recentCalls).toHaveLength(60);
});
