import { Gauge, type Registry } from 'prom-client';
import type { AnySessionFactory } from 'tybatis';

const poolGauges = [
  ['limit', 'tybatis_pool_connections_limit', 'The most connections the pool opens.'],
  ['inUse', 'tybatis_pool_connections_in_use', 'Connections that are borrowed.'],
  ['idle', 'tybatis_pool_connections_idle', 'Connections that are open and free.'],
  ['waiting', 'tybatis_pool_calls_waiting', 'Calls that wait for a connection.'],
] as const;

/** Gauges of pools and caches, read at each scrape. */
export function measureState(factories: readonly AnySessionFactory[], registry: Registry): void {
  for (const [field, name, help] of poolGauges) {
    new Gauge({
      name,
      help,
      labelNames: ['datasource', 'pool'],
      registers: [registry],
      collect() {
        for (const factory of factories) {
          for (const pool of factory.poolStats()) this.set({ datasource: factory.name, pool: pool.name }, pool[field]);
        }
      },
    });
  }
  new Gauge({
    name: 'tybatis_cache_available',
    help: "1 while the cache's store answers, else 0.",
    labelNames: ['datasource'],
    registers: [registry],
    async collect() {
      await Promise.all(
        factories.map(async ({ name, cache }) => this.set({ datasource: name }, Number(await cache.isAvailable()))),
      );
    },
  });
}
