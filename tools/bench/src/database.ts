import type { ScratchDatabase } from '@tybatis/testing';

export interface Sizes {
  readonly products: number;
  readonly customers: number;
}

/** Each customer has this many purchases, and each purchase this many lines. */
const fanOut = 3;
const rowsInStatement = 5000;
const words = ['green', 'smoked', 'wild', 'crème', 'salted', 'dark', 'young'];

const schema = `
  create table product (
    id int primary key, sku varchar(20) not null, name varchar(100) not null, category_id int not null,
    price decimal(10, 2) not null, stock int not null, note varchar(200), created_at datetime(3) not null
  );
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

export async function createShop(database: ScratchDatabase, { products, customers }: Sizes): Promise<void> {
  const parentOf = (id: number): number => Math.ceil(id / fanOut);
  await database.query(schema);
  await fill(database, 'product', products, (id) => {
    const note = id % 3 === 0 ? null : `Keeps for ${id % 24} months in a cool, dry place`;
    return [id, `SKU-${100_000 + id}`, nameOf(id), id % 50, priceOf(id), id % 9, note, timeOf(id)];
  });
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
