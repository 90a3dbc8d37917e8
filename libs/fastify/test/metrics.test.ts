import { patience } from '@tybatis/testing';
import { Counter, Registry } from 'prom-client';
import { expect, it, vi } from 'vitest';
import { abandonRequest, headers, shop } from './shop.js';

async function scrape(app) {
  return (await app.inject({ url: '/metrics', headers })).body.split('\n');
}

it('counts requests, statements, errors, cache lookups and pools', async () => {
  const { app } = await shop();
  for (const name of ['pen', 'pen']) await app.inject({ method: 'POST', url: '/items', body: { name } });
  for (const id of [1, 1, 1]) await app.inject(`/items/${id}`);

  expect(await scrape(app)).toEqual(
    expect.arrayContaining([
      'http_request_duration_seconds_count{method="GET",route="/items/:id",status="200"} 3',
      'http_request_duration_seconds_count{method="POST",route="/items",status="500"} 1',
      'tybatis_statement_duration_seconds_count{datasource="shop",statement="items.add"} 2',
      'tybatis_statement_rows_total{datasource="shop",statement="items.byId"} 1',
      'tybatis_statement_errors_total{datasource="shop",statement="items.add",code="DUPLICATE_KEY"} 1',
      'tybatis_cache_lookups_total{datasource="shop",statement="items.byId",result="hit"} 2',
      'tybatis_cache_lookups_total{datasource="shop",statement="items.byId",result="miss"} 1',
      'tybatis_cache_available{datasource="shop"} 1',
      'tybatis_pool_connections_in_use{datasource="shop",pool="primary"} 0',
      expect.stringMatching(/^process_resident_memory_bytes \d+/),
    ]),
  );
});

it('gives unknown paths one series between them', async () => {
  const { app } = await shop();
  for (const url of ['/a', '/b?c=d', '/items/1/e']) await app.inject(url);
  expect((await scrape(app)).filter((line) => line.startsWith('http_request_duration_seconds_count'))).toEqual([
    'http_request_duration_seconds_count{method="GET",route="(unmatched)",status="404"} 3',
  ]);
});

it('counts a request whose client gave up', async () => {
  const { app } = await shop();
  await abandonRequest(app);
  await vi.waitFor(
    async () =>
      expect(await scrape(app)).toContain(
        'http_request_duration_seconds_count{method="GET",route="/never",status="499"} 1',
      ),
    patience,
  );
});

it("serves the app's own registry, and leaves it as it was found", async () => {
  const registry = new Registry();
  new Counter({ name: 'sales_total', help: 'Sales.', registers: [registry] }).inc(4);
  const { app } = await shop({ registry });
  expect(await scrape(app)).toEqual(
    expect.arrayContaining(['sales_total 4', 'tybatis_cache_available{datasource="shop"} 1']),
  );
  await app.close();
  expect(registry.getMetricsAsArray().map(({ name }) => name)).toEqual(['sales_total']);
});
