import { includeLimit, type Order, type OrderStatus } from '@tybatis/contracts';
import { found, isOwnOr, Problem, readPage, requireOwnOr, type Caller, type WorkQueue } from '@tybatis/service-kit';
import type { Page, PageRequest, SessionFactory } from 'tybatis';
import type { OrdersOfUsersResult, Statements } from '../generated/statements.js';

export type OrdersDatabase = SessionFactory<Statements>;

export interface OrderSearch {
  readonly userId?: number;
  readonly status?: OrderStatus;
  readonly from?: Date;
  readonly to?: Date;
  readonly sort?: string;
}

/** From here on, sorting a long period by total costs more than one pass over all the totals. */
const farOffset = 100_000;

const reachableFrom: Readonly<Record<OrderStatus, OrderStatus[]>> = {
  placed: [],
  paid: ['placed'],
  shipped: ['paid'],
  cancelled: ['placed', 'paid'],
};

export class OrderService {
  readonly #db: OrdersDatabase;
  readonly #lists: WorkQueue;

  constructor(db: OrdersDatabase, lists: WorkQueue) {
    this.#db = db;
    this.#lists = lists;
  }

  /** From the primary, and without asking who may see it. */
  async current(id: number): Promise<Order> {
    return found(await this.#db.selectOne('orders.byId', { id }, { primary: true }), 'order', id);
  }

  async get(id: number, caller: Caller): Promise<Order> {
    const order = found(await this.#db.selectOne('orders.byId', { id }), 'order', id);
    requireOwnOr('orders:read', caller, [order.userId]);
    return order;
  }

  /** Without `orders:read`, the caller searches their own orders. */
  search(search: OrderSearch, page: PageRequest, caller: Caller): Promise<Page<Order>> {
    const userId = search.userId ?? (caller.privileges.has('orders:read') ? undefined : caller.userId);
    if (userId !== undefined) requireOwnOr('orders:read', caller, [userId]);
    const filters = { ...search, userId };
    return this.#lists.run(() =>
      readPage(
        {
          rows: (slice) =>
            this.#db.selectList('orders.search', { ...filters, ...slice, isFarPage: slice.offset > farOffset }),
          count: () => this.#db.selectOne('orders.count', { ...filters, sort: undefined, isFarPage: false }),
        },
        page,
      ),
    );
  }

  /** Orders name products of another database, which may have been restored to before them. */
  async highestProductId(): Promise<number> {
    return (await this.#db.selectOne('orders.highestProductId', undefined, { primary: true })) ?? 0;
  }

  ofUsers(userIds: number[]): Promise<OrdersOfUsersResult[]> {
    return this.#lists.run(() =>
      this.#db.selectList('orders.ofUsers', { userIds, limit: includeLimit(userIds.length) }),
    );
  }

  async changeStatus(id: number, status: OrderStatus, caller: Caller): Promise<Order> {
    if (status !== 'cancelled' && !caller.privileges.has('orders:write')) {
      throw new Problem(403, 'Any change but cancelling needs orders:write');
    }
    const order = await this.current(id);
    requireOwnOr('orders:write', caller, [order.userId]);
    const from = reachableFrom[status];
    const change = { id, status, from, now: new Date() };
    if (from.length > 0 && (await this.#db.update('orders.changeStatus', change)) > 0) return { ...order, status };
    if (!isOwnOr('orders:read', caller, [order.userId])) throw new Problem(409, `This order cannot become ${status}`);
    const { status: current } = await this.current(id);
    throw new Problem(409, `An order that is ${current} cannot become ${status}`);
  }
}
