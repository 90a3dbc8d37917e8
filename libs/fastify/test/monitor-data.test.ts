import { expect, it } from 'vitest';
import { DataSourceMonitor } from '../src/monitor/data-source-monitor.js';
import { headers, shop, shopFactory } from './shop.js';

const event = (fields) => ({ statement: 'a.b', sql: 'select 1', durationMs: 1, rows: 1, ...fields });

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
