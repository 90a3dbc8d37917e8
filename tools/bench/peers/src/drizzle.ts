import { and, eq, gt, gte, inArray, like, lte, sql } from 'drizzle-orm';
import { datetime, decimal, int, mysqlTable, text } from 'drizzle-orm/mysql-core';
import { drizzle } from 'drizzle-orm/mysql2';
import { createPool } from 'mysql2/promise';
import { saleOf, type Contender, type Product, type Setting } from '../../src/contenders/contender.js';
import { nestObjects, type JoinedObject } from './shared/nest-objects.js';
import { poolOptions } from './shared/pool.js';

const product = mysqlTable('product', {
  id: int().primaryKey(),
  sku: text(),
  name: text(),
  categoryId: int('category_id'),
  price: decimal(),
  stock: int(),
  note: text(),
  createdAt: datetime('created_at', { fsp: 3 }),
});
const customer = mysqlTable('customer', { id: int().primaryKey(), name: text(), email: text() });
const purchase = mysqlTable('purchase', {
  id: int().primaryKey(),
  customerId: int('customer_id'),
  status: text(),
  placedAt: datetime('placed_at', { fsp: 3 }),
});
const line = mysqlTable('line', {
  id: int().primaryKey(),
  purchaseId: int('purchase_id'),
  productId: int('product_id'),
  quantity: int(),
  price: decimal(),
});
const movement = mysqlTable('movement', {
  productId: int('product_id'),
  quantity: int(),
  price: decimal(),
  reason: text(),
  movedAt: datetime('moved_at', { fsp: 3 }),
});

export function open({ databaseUrl }: Setting): Promise<Contender> {
  const pool = createPool({ uri: databaseUrl, ...poolOptions });
  const db = drizzle({ client: pool });
  const given = sql.placeholder('given');
  const byKey = db.select().from(product).where(eq(product.id, given)).prepare();
  const rows = db.select().from(product).where(lte(product.id, given)).orderBy(product.id).prepare();
  // Drizzle's relational queries need lateral joins, and the benchmark also runs on MariaDB, which lacks them.
  const joined = db
    .select({
      ...{ id: customer.id, name: customer.name, email: customer.email },
      ...{ purchaseId: purchase.id, status: purchase.status, placedAt: purchase.placedAt },
      ...{ lineId: line.id, productId: line.productId, quantity: line.quantity, price: line.price },
    })
    .from(customer)
    .leftJoin(purchase, eq(purchase.customerId, customer.id))
    .leftJoin(line, eq(line.purchaseId, purchase.id))
    .where(lte(customer.id, given))
    .orderBy(customer.id, purchase.id, line.id)
    .prepare();

  return Promise.resolve({
    byKey: async (id) => (await byKey.execute({ given: id }))[0],
    rows: (count) => rows.execute({ given: count }),
    graph: async (count) => nestObjects((await joined.execute({ given: count })) as JoinedObject[]),
    search({ name, minPrice, inStock, ids, limit }) {
      const conditions = and(
        name === null ? undefined : like(product.name, `${name}%`),
        minPrice === null ? undefined : gte(product.price, String(minPrice)),
        inStock ? gt(product.stock, 0) : undefined,
        inArray(product.id, ids),
      );
      return db.select().from(product).where(conditions).orderBy(product.id).limit(limit).execute();
    },
    insert: (movements) => db.insert(movement).values(movements).execute(),
    sell: (id) =>
      db.transaction(async (tx) => {
        const [found] = await tx.select().from(product).where(eq(product.id, id));
        await tx.insert(movement).values(saleOf(found as Product));
      }),
    close: () => pool.end(),
  });
}
