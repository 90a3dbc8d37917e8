import { Kysely, MysqlDialect, type ColumnType, type MysqlPool } from 'kysely';
import { createPool } from 'mysql2';
import type { Contender, Setting } from '../../src/contenders/contender.js';
import { nestObjects, type JoinedObject } from './shared/nest-objects.js';
import { poolOptions } from './shared/pool.js';

type Decimal = ColumnType<string>;

interface Tables {
  product: {
    id: number;
    sku: string;
    name: string;
    category_id: number;
    price: Decimal;
    stock: number;
    note: string | null;
    created_at: Date;
  };
  customer: { id: number; name: string; email: string };
  purchase: { id: number; customer_id: number; status: string; placed_at: Date };
  line: { id: number; purchase_id: number; product_id: number; quantity: number; price: Decimal };
  movement: { product_id: number; quantity: number; price: Decimal; reason: string; moved_at: Date };
}

export function open({ databaseUrl }: Setting): Promise<Contender> {
  const pool = createPool({ uri: databaseUrl, ...poolOptions }) as unknown as MysqlPool;
  const db = new Kysely<Tables>({ dialect: new MysqlDialect({ pool }) });
  // Aliases cost less than the CamelCasePlugin, and builders are immutable, so their fixed parts are made once.
  const products = db
    .selectFrom('product')
    .select(['id', 'sku', 'name', 'category_id as categoryId', 'price', 'stock', 'note', 'created_at as createdAt']);
  const sorted = products.orderBy('id');
  const joined = db
    .selectFrom('customer as c')
    .leftJoin('purchase as p', 'p.customer_id', 'c.id')
    .leftJoin('line as l', 'l.purchase_id', 'p.id')
    .select(['c.id', 'c.name', 'c.email', 'p.id as purchaseId', 'p.status', 'p.placed_at as placedAt'])
    .select(['l.id as lineId', 'l.product_id as productId', 'l.quantity', 'l.price'])
    .orderBy('c.id')
    .orderBy('p.id')
    .orderBy('l.id');

  return Promise.resolve({
    byKey: (id) => products.where('id', '=', id).executeTakeFirst(),
    rows: (count) => sorted.where('id', '<=', count).execute(),
    graph: async (count) => nestObjects((await joined.where('c.id', '<=', count).execute()) as JoinedObject[]),
    search({ name, minPrice, inStock, ids, limit }) {
      let query = sorted;
      if (name !== null) query = query.where('name', 'like', `${name}%`);
      if (minPrice !== null) query = query.where('price', '>=', String(minPrice));
      if (inStock) query = query.where('stock', '>', 0);
      return query.where('id', 'in', ids).limit(limit).execute();
    },
    insert(movements) {
      const rows = movements.map(({ productId, quantity, price, reason, movedAt }) => {
        return { product_id: productId, quantity, price, reason, moved_at: movedAt };
      });
      return db.insertInto('movement').values(rows).execute();
    },
    close: () => db.destroy(),
  });
}
