import {
  afterChange,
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
import { isOwnOr, sentPartOf, type App } from '@tybatis/service-kit';
import { Type } from 'typebox';
import type { Checkout } from './checkout.js';
import type { OrderIncludes } from './order-includes.js';
import type { OrderService } from './order-service.js';
import { RangeEnd, timeRange } from './time-range.js';

const tags = ['orders'];
const config = { access: 'signed-in' } as const;
const include = includeOf('user');

const OrderDetails = Type.Object(
  { ...Order.properties, user: Type.Optional(nullable(User)), unavailable: Unavailable },
  { title: 'OrderDetails' },
);
const NewItem = strictObject(
  { productId: Id, quantity: Type.Integer({ minimum: 1, maximum: 1_000_000 }) },
  { title: 'NewOrderItem' },
);
const NewOrder = strictObject(
  { items: Type.Array(NewItem, { minItems: 1, maxItems: 100 }), userId: Type.Optional(Id) },
  { title: 'NewOrder', examples: [{ items: [{ productId: 1, quantity: 1 }] }] },
);
const OrderChanges = strictObject({ status: OrderStatus }, { title: 'OrderChanges', examples: [{ status: 'paid' }] });
const IdempotencyKey = Type.String({
  pattern: '^[ -~]{1,255}$',
  description: 'Text of 1 to 255 printable ASCII characters',
});

export function orderRoutes(app: App, orders: OrderService, checkout: Checkout, includes: OrderIncludes): void {
  app.post(
    '/orders',
    {
      config,
      schema: {
        tags,
        operationId: 'placeOrder',
        summary: 'Place an order',
        description:
          'For another user it needs orders:write. The products must exist, so create one first. A retry with the same Idempotency-Key gets the same order, or 409 if its body differs.',
        headers: Type.Object({ 'idempotency-key': Type.Optional(IdempotencyKey) }),
        body: NewOrder,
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
        operationId: 'listOrders',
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
        response: { 200: listSchema(OrderDetails) },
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
        operationId: 'getOrder',
        summary: 'Read an order',
        description: "Another user's needs orders:read.",
        params: IdParams,
        querystring: strictObject({ include }),
        response: { 200: OrderDetails },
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
        operationId: 'updateOrder',
        summary: "Change an order's status",
        description:
          'From placed to paid to shipped, or to cancelled before shipping. All but cancelling your own needs orders:write.',
        params: IdParams,
        body: OrderChanges,
        response: { 200: afterChange(Order, 'ChangedOrder') },
      },
    },
    async ({ params, body, caller }) => {
      const order = await orders.changeStatus(params.id, body.status, caller);
      return isOwnOr('orders:read', caller, [order.userId]) ? order : sentPartOf(order, body);
    },
  );
}
