// Written by `tybatis types` from the mappers and the schema. Do not edit it.

type NoParameters = Record<string, never> | null | undefined;

export interface Statements {
  'idempotency.find': { kind: 'select'; params: IdempotencyFindParams; result: IdempotencyFindResult };
  'idempotency.insert': { kind: 'insert'; params: IdempotencyInsertParams; result: number };
  'orders.byId': { kind: 'select'; params: OrdersByIdParams; result: OrdersByIdResult };
  'orders.changeStatus': { kind: 'update'; params: OrdersChangeStatusParams; result: number };
  'orders.count': { kind: 'select'; params: OrdersCountParams; result: OrdersCountResult };
  'orders.highestProductId': { kind: 'select'; params: OrdersHighestProductIdParams; result: OrdersHighestProductIdResult };
  'orders.insert': { kind: 'insert'; params: OrdersInsertParams; result: number };
  'orders.insertItems': { kind: 'insert'; params: OrdersInsertItemsParams; result: number };
  'orders.itemsOf': { kind: 'select'; params: OrdersItemsOfParams; result: OrdersItemsOfResult };
  'orders.ofUsers': { kind: 'select'; params: OrdersOfUsersParams; result: OrdersOfUsersResult };
  'orders.search': { kind: 'select'; params: OrdersSearchParams; result: OrdersSearchResult };
}

export type IdempotencyFindParams = {
  callerId: number;
  key: Uint8Array | string;
};

export type IdempotencyFindResult = {
  orderId: number;
  requestHash: Buffer;
};

export type IdempotencyInsertParams = {
  callerId: number;
  key: Uint8Array | string;
  requestHash: Uint8Array | string;
  orderId: number;
};

export type OrdersByIdParams = {
  id: number;
} | number;

export type OrdersByIdResult = {
  items: {
    lineNumber: number;
    productId: number;
    name: string;
    price: string;
    quantity: number;
  }[];
  id: number;
  userId: number;
  status: 'placed' | 'paid' | 'shipped' | 'cancelled';
  total: string;
  createdAt: Date;
};

export type OrdersChangeStatusParams = {
  status: 'placed' | 'paid' | 'shipped' | 'cancelled';
  now: Date | string;
  id: number;
  from: readonly string[];
};

export type OrdersCountParams = {
  userId?: number | null;
  status?: 'placed' | 'paid' | 'shipped' | 'cancelled' | null;
  from?: Date | string | null;
  to?: Date | string | null;
  isFarPage?: boolean;
  sort?: string;
} | undefined;

export type OrdersCountResult = number;

export type OrdersHighestProductIdParams = NoParameters;

export type OrdersHighestProductIdResult = number | null;

export type OrdersInsertParams = {
  userId: number;
  status: 'placed' | 'paid' | 'shipped' | 'cancelled';
  total: string;
  createdAt: Date | string;
  id?: number;
};

export type OrdersInsertItemsParams = {
  id: number;
  items: readonly {
    productId: number;
    name: string;
    price: string;
    quantity: number;
  }[];
};

export type OrdersItemsOfParams = {
  orderId: number;
} | number;

export type OrdersItemsOfResult = {
  lineNumber: number;
  productId: number;
  name: string;
  price: string;
  quantity: number;
};

export type OrdersOfUsersParams = {
  userIds: readonly number[];
  limit: number;
};

export type OrdersOfUsersResult = {
  userId: number;
  orderCount: number;
  orders: {
    items: {
      lineNumber: number;
      productId: number;
      name: string;
      price: string;
      quantity: number;
    }[];
    id: number;
    userId: number;
    status: 'placed' | 'paid' | 'shipped' | 'cancelled';
    total: string;
    createdAt: Date;
  }[];
};

export type OrdersSearchParams = {
  userId?: number | null;
  status?: 'placed' | 'paid' | 'shipped' | 'cancelled' | null;
  from?: Date | string | null;
  to?: Date | string | null;
  limit: number;
  offset: number;
  isFarPage?: boolean;
  sort?: string;
};

export type OrdersSearchResult = {
  items: OrdersItemsOfResult[];
  id: number;
  userId: number;
  status: 'placed' | 'paid' | 'shipped' | 'cancelled';
  total: string;
  createdAt: Date;
};
