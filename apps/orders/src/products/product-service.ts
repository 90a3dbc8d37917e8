import {
  containsPattern,
  found,
  inTransaction,
  notFound,
  requireVisible,
  textKey,
  type WorkQueue,
} from '@tybatis/service-kit';
import type { MapperOf, Page, PageRequest, SessionFactory } from 'tybatis';
import type { ProductsByIdResult as Product, Statements } from '../generated/catalog-statements.js';
import { fromCents, toCents } from '../money.js';
import type { OrderService } from '../orders/order-service.js';
import { ProductMapper, productWrites } from './product-mapper.js';

export interface ProductSearch {
  readonly q?: string;
  readonly ids?: number[];
  readonly sort?: string;
}

export class ProductService {
  readonly #catalog: SessionFactory<Statements>;
  readonly #mapper: MapperOf<typeof ProductMapper, Statements>;
  readonly #writes: MapperOf<typeof productWrites>;
  readonly #orders: OrderService;
  readonly #lists: WorkQueue;

  constructor(catalog: SessionFactory<Statements>, orders: OrderService, lists: WorkQueue) {
    this.#catalog = catalog;
    this.#mapper = catalog.getMapper(ProductMapper);
    this.#writes = catalog.getMapper(productWrites);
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
  current(ids: number[]): Promise<Map<unknown, Product>> {
    return this.#mapper.byIds({ ids }, { primary: true });
  }

  async create({ name, price }: Omit<Product, 'id'>): Promise<Product> {
    requireVisible(name, 'body/name');
    const highestOrdered = await this.#orders.highestProductId();
    const id = await inTransaction(this.#catalog, async () => {
      const first = await this.#insert({ name, price });
      if (first > highestOrdered) return first;
      // The catalog was restored, and orders name products that it has lost.
      await this.#writes.deleteById(first);
      await this.#skipIdsUpTo(highestOrdered);
      return this.#insert({ name, price });
    });
    return { id, name, price: fromCents(toCents(price)) };
  }

  update(id: number, { name, price }: Partial<Product>): Promise<Product> {
    requireVisible(name, 'body/name');
    if (name === undefined && price === undefined) return this.get(id);
    return inTransaction(this.#catalog, async () => {
      await this.#writes.updateById({ id, name, nameKey: name && textKey(name), price });
      return this.get(id);
    });
  }

  async delete(id: number): Promise<void> {
    if ((await this.#writes.deleteById(id)) === 0) throw notFound('product', id);
  }

  async #insert(product: Omit<Product, 'id'> & { id?: number }): Promise<number> {
    const row = { ...product, nameKey: textKey(product.name) };
    await this.#writes.insert(row);
    return Number(row.id);
  }

  /** A row with the id moves the table's counter past it. MySQL's own statement for that would commit. */
  async #skipIdsUpTo(id: number): Promise<void> {
    if ((await this.current([id])).has(id)) return;
    await this.#writes.deleteById(await this.#insert({ id, name: '', price: '0' }));
  }
}
