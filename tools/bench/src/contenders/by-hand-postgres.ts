import pg from 'pg';
import { BarePool, type BareConnection } from './bare-pool.js';
import type { Contender, Product, Setting } from './contender.js';

const products =
  'select id, sku, name, category_id "categoryId", price, stock, note, created_at "createdAt" from product';
const byKeySql = `${products} where id = $1`;
const rowsSql = `${products} where id <= $1 order by id`;
const names = new Map([
  [byKeySql, 'byKey'],
  [rowsSql, 'rows'],
]);

const first = ({ rows }: pg.QueryResult<Product>): Product | null => rows[0] ?? null;
const all = ({ rows }: pg.QueryResult<Product>): Product[] => rows;

/** pg with named statements, which each connection prepares once. */
export async function open({ databaseUrl }: Setting): Promise<Contender> {
  const connecting: Promise<unknown>[] = [];
  const pool = new BarePool((): BareConnection => {
    const client = new pg.Client(databaseUrl);
    connecting.push(client.connect());
    return {
      send: (text, values, reply) => client.query({ name: names.get(text), text, values }, reply),
      close: () => client.end(),
    };
  });
  await Promise.all(connecting);
  return {
    byKey: (id) => pool.run(byKeySql, [id], first),
    rows: (count) => pool.run(rowsSql, [count], all),
    close: () => pool.close(),
  };
}
