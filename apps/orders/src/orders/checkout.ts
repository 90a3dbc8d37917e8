import { createHash } from 'node:crypto';
import type { Order, UserDirectory } from '@tybatis/contracts';
import { inTransaction, invalid, isOwnOr, Problem, requireOwnOr, type Caller } from '@tybatis/service-kit';
import { TybatisError } from 'tybatis';
import { fromCents, toCents } from '../money.js';
import type { ProductService } from '../products/product-service.js';
import { idempotencyMapper } from './idempotency-mapper.js';
import type { OrdersDatabase, OrderService } from './order-service.js';

export interface NewOrder {
  readonly userId?: number;
  readonly items: readonly { readonly productId: number; readonly quantity: number }[];
}

export interface Placement {
  readonly order: Order;
  /** An earlier request with the same Idempotency-Key placed it. */
  readonly isReplay: boolean;
}

interface KeyedRequest {
  readonly callerId: number;
  readonly key: string;
  readonly requestHash: Buffer;
}

const maxTotal = '9999999999999.99';

/** Of what the request means, so that the order of its fields, or naming oneself as the user, does not count. */
function hashOf(userId: number, items: NewOrder['items']): Buffer {
  const meaning = [userId, items.map(({ productId, quantity }) => [productId, quantity])];
  return createHash('sha256').update(JSON.stringify(meaning)).digest();
}

function totalOf(items: Order['items']): string {
  const cents = items.reduce((sum, { price, quantity }) => sum + toCents(price) * BigInt(quantity), 0n);
  if (cents > toCents(maxTotal)) throw invalid('body/items', `must cost at most ${maxTotal} in all`);
  return fromCents(cents);
}

/** Places orders. */
export class Checkout {
  readonly #db: OrdersDatabase;
  readonly #orders: OrderService;
  readonly #products: ProductService;
  readonly #users: UserDirectory;

  constructor(db: OrdersDatabase, orders: OrderService, products: ProductService, users: UserDirectory) {
    this.#db = db;
    this.#orders = orders;
    this.#products = products;
    this.#users = users;
  }

  async place(newOrder: NewOrder, key: string | undefined, caller: Caller): Promise<Placement> {
    const { userId = caller.userId, items } = newOrder;
    requireOwnOr('orders:write', caller, [userId]);
    const request =
      key === undefined ? undefined : { callerId: caller.userId, key, requestHash: hashOf(userId, items) };
    // First, so that a retry succeeds even if the product or the user has gone since.
    const earlier = request && (await this.#replay(request, caller));
    if (earlier) return earlier;
    if (userId !== caller.userId && !(await this.#users.exists(userId, caller))) {
      throw new Problem(422, `There is no user ${userId}`);
    }
    const pricedItems = await this.#price(items);
    try {
      return { order: await this.#save(userId, pricedItems, request), isReplay: false };
    } catch (error) {
      const lostRace = error instanceof TybatisError && error.code === 'DUPLICATE_KEY';
      const winner = lostRace && request && (await this.#replay(request, caller));
      if (winner) return winner;
      throw error;
    }
  }

  async #replay({ callerId, key, requestHash }: KeyedRequest, caller: Caller): Promise<Placement | undefined> {
    const earlier = await this.#db.getMapper(idempotencyMapper).find({ callerId, key }, { primary: true });
    if (earlier === null) return undefined;
    if (!requestHash.equals(earlier.requestHash)) {
      throw new Problem(409, 'This Idempotency-Key was used for a different order');
    }
    const order = await this.#orders.current(earlier.orderId);
    // A caller who may not read the order gets the first answer again, and does not learn what became of it.
    const status = isOwnOr('orders:read', caller, [order.userId]) ? order.status : 'placed';
    return { order: { ...order, status }, isReplay: true };
  }

  async #price(items: NewOrder['items']): Promise<Order['items']> {
    const products = await this.#products.current(items.map(({ productId }) => productId));
    return items.map(({ productId, quantity }, index) => {
      const product = products.get(productId);
      if (!product) {
        const errors = [{ field: `body/items/${index}/productId`, message: 'names no product' }];
        throw new Problem(422, `There is no product ${productId}`, { errors });
      }
      return { productId, name: product.name, price: product.price, quantity };
    });
  }

  /** The key is saved with the order, so there is never one without the other. */
  #save(userId: number, items: Order['items'], request: KeyedRequest | undefined): Promise<Order> {
    const total = totalOf(items);
    return inTransaction(this.#db, async () => {
      const order = { id: 0, userId, status: 'placed' as const, total, createdAt: new Date(), items };
      await this.#db.insert('orders.insert', order);
      if (request) await this.#db.getMapper(idempotencyMapper).insert({ ...request, orderId: order.id });
      await this.#db.insert('orders.insertItems', order);
      return order;
    });
  }
}
