export interface Product {
  id: number;
  sku: string;
  name: string;
  categoryId: number;
  price: string;
  stock: number;
  note: string | null;
  createdAt: Date;
}

export interface Line {
  id: number;
  productId: number;
  quantity: number;
  price: string;
}

export interface Purchase {
  id: number;
  status: string;
  placedAt: Date;
  lines: Line[];
}

export interface Customer {
  id: number;
  name: string;
  email: string;
  purchases: Purchase[];
}

export interface Movement {
  productId: number;
  quantity: number;
  price: string;
  reason: string;
  movedAt: Date;
}

export interface Search {
  /** How the name starts. */
  name: string | null;
  minPrice: number | null;
  inStock: boolean;
  ids: number[];
  limit: number;
}

/** What is measured. Results need only be alike once `canonical` has read them. Lists are in the order of their ids. */
export interface Operations {
  readonly byKey: (id: number) => Promise<unknown>;
  /** The first products. */
  readonly rows: (count: number) => Promise<unknown>;
  /** The first customers with their purchases and lines, from one join where the library can. */
  readonly graph: (count: number) => Promise<unknown>;
  /** The same, with a statement for each level. */
  readonly nested: (count: number) => Promise<unknown>;
  readonly search: (search: Search) => Promise<unknown>;
  readonly insert: (movements: Movement[]) => Promise<unknown>;
  /** One transaction, which reads a product and inserts its `saleOf`. */
  readonly sell: (id: number) => Promise<unknown>;
  /** Gives each product to `visit`, `times` times. */
  readonly stream: (times: number, visit: (product: Product) => void) => Promise<void>;
}

export interface Contender extends Partial<Operations> {
  close(): Promise<unknown>;
}

export interface Setting {
  readonly databaseUrl: string;
  readonly redisUrl: string;
  /** The folder of the benchmark's mapper files. */
  readonly mappers: string;
}

export function saleOf({ id, price, createdAt }: Pick<Product, 'id' | 'price' | 'createdAt'>): Movement {
  return { productId: id, quantity: 1, price, reason: 'sold', movedAt: createdAt };
}

/** The default of tybatis and of every driver here. */
export const poolSize = 10;
