import {
  containsPattern,
  found,
  inTransaction,
  notFound,
  requireVisible,
  textKey,
  type WorkQueue,
} from '@tybatis/service-kit';
import type { AnySessionFactory, MapperOf, Page, PageRequest } from 'tybatis';
import type { ProductsByIdResult as Product } from '../generated/catalog-statements.js';
import { fromCents, toCents } from '../money.js';
import type { OrderService } from '../orders/order-service.js';
import { ProductMapper } from './product-mapper.js';

export interface ProductSearch {
  readonly q?: string;
  readonly ids?: number[];
  readonly sort?: string;
}

export class ProductService {
  readonly #catalog: AnySessionFactory;
  readonly #mapper: MapperOf<typeof ProductMapper>;
  readonly #orders: OrderService;
  readonly #lists: WorkQueue;

  constructor(catalog: AnySessionFactory, orders: OrderService, lists: WorkQueue) {
    this.#catalog = catalog;
    this.#mapper = catalog.getMapper(ProductMapper);
    this.#orders = orders;
    this.#lists = lists;
  }

  search({ q, ids, sort }: ProductSearch, page: PageRequest): Promise<Page<Product>> {
    return this.#lists.run(() => this.#mapper.search({ pattern: containsPattern(q), ids, sort }, page));
  }

  async get(id: number): Promise<Product> {
    return found(await this.#mapper.byId({ id }), 'product', id);
  }

  /** What an order is charged: from the primary, never from a replica or the cache. */
  current(ids: number[]): Promise<Map<number, Product>> {
    return this.#mapper.byIds({ ids }, { primary: true });
  }

  async create({ name, price }: Omit<Product, 'id'>): Promise<Product> {
    requireVisible(name, 'body/name');
    const row = { id: 0, name, nameKey: textKey(name), price };
    const highestOrdered = await this.#orders.highestProductId();
    await inTransaction(this.#catalog, async () => {
      await this.#mapper.insert(row);
      if (row.id > highestOrdered) return;
      // The catalog was restored, and orders name products that it has lost.
      await this.#mapper.delete({ id: row.id });
      await this.#skipIdsUpTo(highestOrdered);
      await this.#mapper.insert(row);
    });
    return { id: row.id, name, price: fromCents(toCents(price)) };
  }

  update(id: number, { name, price }: Partial<Product>): Promise<Product> {
    requireVisible(name, 'body/name');
    if (name === undefined && price === undefined) return this.get(id);
    return inTransaction(this.#catalog, async () => {
      await this.#mapper.update({ id, name, nameKey: name && textKey(name), price });
      return this.get(id);
    });
  }

  async delete(id: number): Promise<void> {
    if ((await this.#mapper.delete({ id })) === 0) throw notFound('product', id);
  }

  /** MySQL's own statement for this needs the right to alter the table, and commits. */
  async #skipIdsUpTo(id: number): Promise<void> {
    if (await this.#mapper.byIds({ ids: [id] }).then((products) => products.has(id))) return;
    await this.#mapper.insertPlaceholder({ id });
    await this.#mapper.delete({ id });
  }
}
