import {
  Id,
  IdParams,
  includeOf,
  listSchema,
  nullable,
  Order,
  OrderStatus,
  pageOf,
  paging,
  sortBy,
  strictObject,
  Unavailable,
  User,
} from '@tybatis/contracts';
import type { App } from '@tybatis/service-kit';
import { Type } from 'typebox';
import type { Checkout } from './checkout.js';
import type { OrderIncludes } from './order-includes.js';
import type { OrderService } from './order-service.js';
import { RangeEnd, timeRange } from './time-range.js';

const tags = ['orders'];
const config = { access: 'signed-in' } as const;
const include = includeOf('user');

const ListedOrder = Type.Object({ ...Order.properties, user: Type.Optional(nullable(User)) });
const NewItem = strictObject({ productId: Id, quantity: Type.Integer({ minimum: 1, maximum: 1_000_000 }) });
const IdempotencyKey = Type.String({
  pattern: '^[ -~]{1,255}$',
  description: 'A retry with the same key gets the same order. With another body it gets 409.',
});

export function orderRoutes(app: App, orders: OrderService, checkout: Checkout, includes: OrderIncludes): void {
  app.post(
    '/orders',
    {
      config,
      schema: {
        tags,
        summary: 'Place an order',
        description: 'For another user it needs orders:write.',
        headers: Type.Object({ 'idempotency-key': Type.Optional(IdempotencyKey) }),
        body: strictObject({ items: Type.Array(NewItem, { minItems: 1, maxItems: 100 }), userId: Type.Optional(Id) }),
        response: { 201: Order },
      },
    },
    async ({ body, headers, caller }, reply) => {
      const { order, isReplay } = await checkout.place(body, headers['idempotency-key'], caller);
      if (isReplay) reply.header('idempotency-replayed', 'true');
      return reply.code(201).header('location', `/orders/${order.id}`).send(order);
    },
  );

  app.get(
    '/orders',
    {
      config,
      schema: {
        tags,
        summary: 'List orders',
        description: 'Without orders:read, only your own.',
        querystring: strictObject({
          userId: Type.Optional(Id),
          status: Type.Optional(OrderStatus),
          from: RangeEnd,
          to: RangeEnd,
          ...paging,
          sort: sortBy('id', 'createdAt', 'total'),
          include,
        }),
        response: { 200: listSchema(ListedOrder) },
      },
    },
    async ({ query, caller }) => {
      const { userId, status, sort, from, to } = query;
      const page = await orders.search({ userId, status, sort, ...timeRange(from, to) }, pageOf(query), caller);
      return includes.addToPage(page, query.include, caller);
    },
  );

  app.get(
    '/orders/:id',
    {
      config,
      schema: {
        tags,
        summary: 'Read an order',
        description: "Another user's needs orders:read.",
        params: IdParams,
        querystring: strictObject({ include }),
        response: { 200: Type.Object({ ...ListedOrder.properties, unavailable: Unavailable }) },
      },
    },
    ({ params, query: { include }, caller }) => {
      const reading = orders.get(params.id, caller);
      return include ? reading.then((order) => includes.addToOne(order, include, caller)) : reading;
    },
  );

  app.patch(
    '/orders/:id',
    {
      config,
      schema: {
        tags,
        summary: "Change an order's status",
        description:
          'From placed to paid to shipped, or to cancelled before shipping. All but cancelling your own needs orders:write.',
        params: IdParams,
        body: strictObject({ status: OrderStatus }),
        response: { 200: Order },
      },
    },
    ({ params, body, caller }) => orders.changeStatus(params.id, body.status, caller),
  );
}
