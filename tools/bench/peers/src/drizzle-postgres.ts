import { eq, lte, sql } from 'drizzle-orm';
import { drizzle } from 'drizzle-orm/node-postgres';
import { integer, numeric, pgTable, text, timestamp } from 'drizzle-orm/pg-core';
import pg from 'pg';
import { poolSize, type Contender, type Setting } from '../../src/contenders/contender.js';

const product = pgTable('product', {
  id: integer().primaryKey(),
  sku: text(),
  name: text(),
  categoryId: integer('category_id'),
  price: numeric(),
  stock: integer(),
  note: text(),
  createdAt: timestamp('created_at', { precision: 3, withTimezone: true }),
});

export function open({ databaseUrl }: Setting): Promise<Contender> {
  const pool = new pg.Pool({ connectionString: databaseUrl, max: poolSize });
  const db = drizzle({ client: pool });
  const given = sql.placeholder('given');
  const byKey = db.select().from(product).where(eq(product.id, given)).prepare('byKey');
  const rows = db.select().from(product).where(lte(product.id, given)).orderBy(product.id).prepare('rows');
  return Promise.resolve({
    byKey: async (id) => (await byKey.execute({ given: id }))[0],
    rows: (count) => rows.execute({ given: count }),
    close: () => pool.end(),
  });
}
