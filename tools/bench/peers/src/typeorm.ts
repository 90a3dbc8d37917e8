import { DataSource, EntitySchema, In, LessThanOrEqual, Like, MoreThan, MoreThanOrEqual } from 'typeorm';
import type { FindOptionsWhere } from 'typeorm';
import type {
  Contender,
  Customer,
  Line,
  Movement,
  Product,
  Purchase,
  Setting,
} from '../../src/contenders/contender.js';
import { saleOf } from '../../src/contenders/contender.js';
import { poolOptions } from './shared/pool.js';

const id = { type: 'int', primary: true } as const;
const [int, text, price] = [{ type: 'int' }, { type: 'varchar' }, { type: 'decimal' }] as const;
const time = { type: 'datetime', precision: 3 } as const;

const product = new EntitySchema<Product>({
  name: 'product',
  columns: {
    ...{ id, sku: text, name: text, categoryId: { ...int, name: 'category_id' }, price, stock: int },
    ...{ note: { ...text, nullable: true }, createdAt: { ...time, name: 'created_at' } },
  },
});
const customer = new EntitySchema<Customer>({
  name: 'customer',
  columns: { id, name: text, email: text },
  relations: { purchases: { type: 'one-to-many', target: 'purchase', inverseSide: 'customer' } },
});
const purchase = new EntitySchema<Purchase & { customer: Customer }>({
  name: 'purchase',
  columns: { id, status: text, placedAt: { ...time, name: 'placed_at' } },
  relations: {
    customer: { type: 'many-to-one', target: 'customer', joinColumn: { name: 'customer_id' } },
    lines: { type: 'one-to-many', target: 'line', inverseSide: 'purchase' },
  },
});
const line = new EntitySchema<Line & { purchase: Purchase }>({
  name: 'line',
  columns: { id, productId: { ...int, name: 'product_id' }, quantity: int, price },
  relations: { purchase: { type: 'many-to-one', target: 'purchase', joinColumn: { name: 'purchase_id' } } },
});
const movement = new EntitySchema<Movement & { id: number }>({
  name: 'movement',
  columns: {
    ...{ id: { ...id, generated: true }, productId: { ...int, name: 'product_id' }, quantity: int, price },
    ...{ reason: text, movedAt: { ...time, name: 'moved_at' } },
  },
});

export async function open({ databaseUrl }: Setting): Promise<Contender> {
  const entities = [product, customer, purchase, line, movement];
  const db = await new DataSource({ type: 'mysql', url: databaseUrl, entities, extra: poolOptions }).initialize();
  const [products, customers] = [db.getRepository(product), db.getRepository(customer)];
  const order = { id: 'ASC' } as const;
  return {
    byKey: (id) => products.findOneBy({ id }),
    rows: (count) => products.find({ where: { id: LessThanOrEqual(count) }, order }),
    graph: (count) =>
      customers.find({
        where: { id: LessThanOrEqual(count) },
        relations: { purchases: { lines: true } },
        order: { ...order, purchases: { ...order, lines: order } },
      }),
    search({ name, minPrice, inStock, ids, limit }) {
      const where: FindOptionsWhere<Product> = { id: In(ids) };
      if (name !== null) where.name = Like(`${name}%`);
      if (minPrice !== null) where.price = MoreThanOrEqual(String(minPrice));
      if (inStock) where.stock = MoreThan(0);
      return products.find({ where, order, take: limit });
    },
    // No other contender reads the keys back.
    insert: (movements) =>
      db.createQueryBuilder().insert().into(movement).values(movements).updateEntity(false).execute(),
    sell: (id) =>
      db.transaction(async (tx) => {
        const sale = saleOf(await tx.findOneByOrFail(product, { id }));
        await tx.createQueryBuilder().insert().into(movement).values(sale).updateEntity(false).execute();
      }),
    close: () => db.destroy(),
  };
}
