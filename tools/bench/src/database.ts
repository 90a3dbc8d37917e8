import type { ScratchDatabase } from '@tybatis/testing';

export interface Sizes {
  readonly products: number;
  readonly customers: number;
}

/** Each customer has this many purchases, and each purchase this many lines. */
const fanOut = 3;
const rowsInStatement = 5000;
const words = ['green', 'smoked', 'wild', 'crème', 'salted', 'dark', 'young'];

const productTable = (timeType: string): string => `
  create table product (
    id int primary key, sku varchar(20) not null, name varchar(100) not null, category_id int not null,
    price decimal(10, 2) not null, stock int not null, note varchar(200), created_at ${timeType} not null
  )`;

const schema = `${productTable('datetime(3)')};
  create table customer (id int primary key, name varchar(100) not null, email varchar(100) not null);
  create table purchase (
    id int primary key, customer_id int not null, status varchar(20) not null, placed_at datetime(3) not null,
    key (customer_id)
  );
  create table line (
    id int primary key, purchase_id int not null, product_id int not null, quantity int not null,
    price decimal(10, 2) not null, key (purchase_id)
  );
  create table movement (
    id int primary key auto_increment, product_id int not null, quantity int not null, price decimal(10, 2) not null,
    reason varchar(100) not null, moved_at datetime(3) not null
  )`;

export function priceOf(seed: number): string {
  return (((seed * 7919) % 10_000) / 100).toFixed(2);
}

export function timeOf(seed: number): Date {
  return new Date(Date.UTC(2024, 0, 1) + seed * 61_007);
}

export function nameOf(seed: number): string {
  return `${words[seed % words.length] ?? ''} tea no. ${seed}`;
}

/** Inserts the rows that `rowOf` gives for the numbers from 1 to `count`. */
export async function fill(
  database: ScratchDatabase,
  table: string,
  count: number,
  rowOf: (id: number) => (string | number | Date | null)[],
): Promise<void> {
  for (let done = 0; done < count; done += rowsInStatement) {
    const rows = Array.from({ length: Math.min(rowsInStatement, count - done) }, (_, at) => rowOf(done + at + 1));
    await database.query(`insert into ${table} values ?`, [rows]);
  }
  await database.query(`analyze table ${table}`);
}

function productOf(id: number): Record<string, string | number | Date | null> {
  const note = id % 3 === 0 ? null : `Keeps for ${id % 24} months in a cool, dry place`;
  const [sku, name, price] = [`SKU-${100_000 + id}`, nameOf(id), priceOf(id)];
  return { id, sku, name, category_id: id % 50, price, stock: id % 9, note, created_at: timeOf(id) };
}

/** The products alone, which is all that the workloads on PostgreSQL read. */
export async function createPostgresShop(database: ScratchDatabase, { products }: Sizes): Promise<void> {
  const rows = JSON.stringify(Array.from({ length: products }, (_, at) => productOf(at + 1)));
  await database.query(productTable('timestamptz(3)'));
  await database.query('insert into product select * from json_populate_recordset(null::product, $1)', [rows]);
  await database.query('vacuum analyze product');
}

export async function createShop(database: ScratchDatabase, { products, customers }: Sizes): Promise<void> {
  const parentOf = (id: number): number => Math.ceil(id / fanOut);
  await database.query(schema);
  await fill(database, 'product', products, (id) => Object.values(productOf(id)));
  await fill(database, 'customer', customers, (id) => [id, `Customer ${id}`, `customer${id}@example.com`]);
  await fill(database, 'purchase', customers * fanOut, (id) => [
    id,
    parentOf(id),
    id % 2 ? 'paid' : 'shipped',
    timeOf(id),
  ]);
  await fill(database, 'line', customers * fanOut ** 2, (id) => [
    id,
    parentOf(id),
    id % 997,
    1 + (id % 5),
    priceOf(id),
  ]);
}
