import { containsPattern, found, inTransaction, notFound, textKey } from '@tybatis/service-kit';
import type { AnySessionFactory, MapperOf, Page, PageRequest } from 'tybatis';
import type { ProductsByIdResult as Product } from '../generated/catalog-statements.js';
import { fromCents, toCents } from '../money.js';
import { ProductMapper } from './product-mapper.js';

export interface ProductSearch {
  readonly q?: string;
  readonly ids?: number[];
  readonly sort?: string;
}

export class ProductService {
  readonly #catalog: AnySessionFactory;
  readonly #mapper: MapperOf<typeof ProductMapper>;

  constructor(catalog: AnySessionFactory) {
    this.#catalog = catalog;
    this.#mapper = catalog.getMapper(ProductMapper);
  }

  search({ q, ids, sort }: ProductSearch, page: PageRequest): Promise<Page<Product>> {
    return this.#mapper.search({ pattern: containsPattern(q), ids, sort }, page);
  }

  async get(id: number): Promise<Product> {
    return found(await this.#mapper.byId({ id }), 'product', id);
  }

  /** What an order is charged: from the primary, never from a replica or the cache. */
  current(ids: number[]): Promise<Map<number, Product>> {
    return this.#mapper.byIds({ ids }, { primary: true });
  }

  async create({ name, price }: Omit<Product, 'id'>): Promise<Product> {
    const row = { id: 0, name, nameKey: textKey(name), price };
    await this.#mapper.insert(row);
    return { id: row.id, name, price: fromCents(toCents(price)) };
  }

  update(id: number, { name, price }: Partial<Product>): Promise<Product> {
    if (name === undefined && price === undefined) return this.get(id);
    return inTransaction(this.#catalog, async () => {
      await this.#mapper.update({ id, name, nameKey: name && textKey(name), price });
      return this.get(id);
    });
  }

  async delete(id: number): Promise<void> {
    if ((await this.#mapper.delete({ id })) === 0) throw notFound('product', id);
  }
}
