import mysql2 from 'mysql2';
import { BareMysql, type Protocol } from './bare-mysql.js';
import { BarePool, type BareConnection } from './bare-pool.js';
import {
  saleOf,
  type Contender,
  type Customer,
  type Movement,
  type Product,
  type Purchase,
  type Search,
  type Setting,
} from './contender.js';
import { nestRows } from './nest-rows.js';

type CustomerRow = [id: number, name: string, email: string];
type PurchaseRow = [id: number, status: string, placedAt: Date, customerId: number];
type LineRow = [id: number, productId: number, quantity: number, price: string, purchaseId: number];

const products = 'select id, sku, name, category_id categoryId, price, stock, note, created_at createdAt from product';
const byKeySql = `${products} where id = ?`;
const rowsSql = `${products} where id <= ? order by id`;
const graphSql = `select c.id, c.name, c.email, p.id, p.status, p.placed_at, l.id, l.product_id, l.quantity, l.price
  from customer c left join purchase p on p.customer_id = c.id left join line l on l.purchase_id = p.id
  where c.id <= ? order by c.id, p.id, l.id`;
const customersSql = 'select id, name, email from customer where id <= ? order by id';
const purchases = 'select id, status, placed_at, customer_id from purchase';
const lines = 'select id, product_id, quantity, price, purchase_id from line';
const insertInto = 'insert into movement (product_id, quantity, price, reason, moved_at) values ';

const first = (rows: Product[]): Product | null => rows[0] ?? null;
const all = (rows: Product[]): Product[] => rows;

/** Builds each text once: a text built anew would have to be hashed anew to find its prepared statement. */
function textsByCount(build: (count: number) => string): (count: number) => string {
  const texts = new Map<number, string>();
  return (count) => {
    let text = texts.get(count);
    if (text === undefined) texts.set(count, (text = build(count)));
    return text;
  };
}

const marks = (count: number): string => `${'?,'.repeat(count - 1)}?`;
const purchasesSql = textsByCount((count) => `${purchases} where customer_id in (${marks(count)}) order by id`);
const linesSql = textsByCount((count) => `${lines} where purchase_id in (${marks(count)}) order by id`);
const insertSql = textsByCount((count) => `${insertInto}${'(?,?,?,?,?),'.repeat(count - 1)}(?,?,?,?,?)`);

function search(pool: BarePool, { name, minPrice, inStock, ids, limit }: Search): Promise<Product[]> {
  let sql = `${products} where`;
  const values: unknown[] = [];
  if (name !== null) {
    sql += " name like concat(?, '%') and";
    values.push(name);
  }
  if (minPrice !== null) {
    sql += ' price >= ? and';
    values.push(minPrice);
  }
  if (inStock) sql += ' stock > 0 and';
  for (const id of ids) values.push(id);
  values.push(limit);
  return pool.run(`${sql} id in (${marks(ids.length)}) order by id limit ?`, values, all);
}

function quoted(text: string): string {
  return /['\\]/.test(text) ? mysql2.escape(text) : `'${text}'`;
}

const pairs = Array.from({ length: 60 }, (_, value) => String(value).padStart(2, '0'));
const pair = (value: number): string => pairs[value] as string;

function timeText(at: Date): string {
  const day = `${at.getUTCFullYear()}-${pair(at.getUTCMonth() + 1)}-${pair(at.getUTCDate())}`;
  const fraction = String(at.getUTCMilliseconds()).padStart(3, '0');
  return `${day} ${pair(at.getUTCHours())}:${pair(at.getUTCMinutes())}:${pair(at.getUTCSeconds())}.${fraction}`;
}

/** Writes the values itself, which costs less than mysql2's escaping. */
function insertAsText(pool: BarePool, movements: readonly Movement[]): Promise<unknown> {
  let sql = insertInto;
  let open = '(';
  for (const { productId, quantity, price, reason, movedAt } of movements) {
    sql += `${open}${productId},${quantity},${quoted(price)},${quoted(reason)},'${timeText(movedAt)}')`;
    open = ',(';
  }
  return pool.run(sql, undefined, (header) => header);
}

function valuesOf(movements: readonly Movement[]): unknown[] {
  const values: unknown[] = [];
  for (const { productId, quantity, price, reason, movedAt } of movements) {
    values.push(productId, quantity, price, reason, movedAt);
  }
  return values;
}

function insertPrepared(pool: BarePool, movements: readonly Movement[]): Promise<unknown> {
  return pool.run(insertSql(movements.length), valuesOf(movements), (header) => header);
}

function ask(connection: BareConnection, sql: string, values?: unknown[]): Promise<unknown> {
  return new Promise((resolve, reject) => {
    connection.send(sql, values, (error, rows) => {
      if (error) reject(error);
      else resolve(rows);
    });
  });
}

async function sell(pool: BarePool, id: number): Promise<void> {
  const connection = await new Promise<BareConnection>((resolve) => pool.lend(resolve));
  try {
    await ask(connection, 'begin');
    const [product] = (await ask(connection, byKeySql, [id])) as [Product];
    await ask(connection, insertSql(1), valuesOf([saleOf(product)]));
    await ask(connection, 'commit');
  } catch (error) {
    await ask(connection, 'rollback');
    throw error;
  } finally {
    pool.takeBack(connection);
  }
}

/** One query for each level. */
async function nested(pool: BarePool, count: number): Promise<Customer[]> {
  const customerById = new Map<number, Customer>();
  const purchaseById = new Map<number, Purchase>();
  await pool.run(customersSql, [count], (rows: CustomerRow[]) => {
    for (const row of rows) customerById.set(row[0], { id: row[0], name: row[1], email: row[2], purchases: [] });
  });
  await pool.run(purchasesSql(customerById.size), [...customerById.keys()], (rows: PurchaseRow[]) => {
    for (const row of rows) {
      const purchase = { id: row[0], status: row[1], placedAt: row[2], lines: [] };
      purchaseById.set(row[0], purchase);
      customerById.get(row[3])?.purchases.push(purchase);
    }
  });
  await pool.run(linesSql(purchaseById.size), [...purchaseById.keys()], (rows: LineRow[]) => {
    for (const row of rows) {
      purchaseById.get(row[4])?.lines.push({ id: row[0], productId: row[1], quantity: row[2], price: row[3] });
    }
  });
  return [...customerById.values()];
}

function open({ databaseUrl }: Setting, protocol: Protocol): Promise<Contender> {
  // Flat rows are quickest as mysql2's own objects, and rows that are to be nested as arrays.
  const flat = new BarePool(() => new BareMysql(databaseUrl, protocol, { rowsAsArray: false }));
  const pool = new BarePool(() => new BareMysql(databaseUrl, protocol));
  const insert = protocol === 'text' ? insertAsText : insertPrepared;
  return Promise.resolve({
    byKey: (id) => flat.run(byKeySql, [id], first),
    rows: (count) => flat.run(rowsSql, [count], all),
    graph: (count) => pool.run(graphSql, [count], nestRows),
    nested: (count) => nested(pool, count),
    search: (wanted) => search(flat, wanted),
    insert: (movements) => insert(pool, movements),
    sell: (id) => sell(flat, id),
    close: () => Promise.all([flat.close(), pool.close()]),
  });
}

export const openPrepared = (setting: Setting): Promise<Contender> => open(setting, 'prepared');
export const openText = (setting: Setting): Promise<Contender> => open(setting, 'text');

/** mysql2's experimental mode, in which calls share one connection and do not wait for each other's answers. */
export function openPipelined({ databaseUrl }: Setting): Promise<Contender> {
  const connection = new BareMysql(databaseUrl, 'prepared', { pipelining: true, rowsAsArray: false });
  const byKey = (id: number): Promise<unknown> =>
    new Promise((resolve, reject) => {
      connection.send(byKeySql, [id], (error, rows) => {
        if (error) reject(error);
        else resolve(first(rows as Product[]));
      });
    });
  return Promise.resolve({ byKey, close: () => connection.close() });
}
