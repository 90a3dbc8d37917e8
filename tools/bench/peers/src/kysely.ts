import {
  Kysely,
  MysqlDialect,
  PostgresDialect,
  type ColumnType,
  type Dialect,
  type Insertable,
  type MysqlPool,
} from 'kysely';
import { createPool } from 'mysql2';
import pg from 'pg';
import { poolSize, saleOf, type Contender, type Movement, type Setting } from '../../src/contenders/contender.js';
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

const productColumns = [
  'id',
  'sku',
  'name',
  'category_id as categoryId',
  'price',
  'stock',
  'note',
  'created_at as createdAt',
] as const;

function rowOf({ productId, quantity, price, reason, movedAt }: Movement): Insertable<Tables['movement']> {
  return { product_id: productId, quantity, price, reason, moved_at: movedAt };
}

function openWith(dialect: Dialect): Promise<Contender> {
  const db = new Kysely<Tables>({ dialect });
  // Aliases cost less than the CamelCasePlugin, and builders are immutable, so their fixed parts are made once.
  const products = db.selectFrom('product').select(productColumns);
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
    insert: (movements) => db.insertInto('movement').values(movements.map(rowOf)).execute(),
    sell: (id) =>
      db.transaction().execute(async (tx) => {
        const product = await tx
          .selectFrom('product')
          .select(productColumns)
          .where('id', '=', id)
          .executeTakeFirstOrThrow();
        await tx
          .insertInto('movement')
          .values(rowOf(saleOf(product)))
          .execute();
      }),
    close: () => db.destroy(),
  });
}

export function open({ databaseUrl }: Setting): Promise<Contender> {
  return openWith(new MysqlDialect({ pool: createPool({ uri: databaseUrl, ...poolOptions }) as unknown as MysqlPool }));
}

export function openPostgres({ databaseUrl }: Setting): Promise<Contender> {
  return openWith(new PostgresDialect({ pool: new pg.Pool({ connectionString: databaseUrl, max: poolSize }) }));
}
