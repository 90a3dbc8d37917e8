import { Type, type Static } from 'typebox';
import { choiceOf, Id, nullable, Timestamp } from './fields.js';

// The resources that one service includes from another, and whose shape both must therefore agree on.

export const User = Type.Object({
  id: Id,
  username: Type.String(),
  email: nullable(Type.String()),
  nickname: nullable(Type.String()),
  birthday: nullable(Type.String({ format: 'date' })),
  groupId: nullable(Id),
  group: nullable(Type.Object({ id: Id, name: Type.String() })),
  address: nullable(Type.Object({ street: Type.String(), city: Type.String() })),
  createdAt: Timestamp,
});
export type User = Static<typeof User>;

export const Money = Type.String({ description: 'A decimal with two places', examples: ['19.90'] });

export const OrderStatus = choiceOf(['placed', 'paid', 'shipped', 'cancelled']);
export type OrderStatus = Static<typeof OrderStatus>;

export const Order = Type.Object({
  id: Id,
  userId: Id,
  status: OrderStatus,
  total: Money,
  createdAt: Timestamp,
  items: Type.Array(Type.Object({ productId: Id, name: Type.String(), price: Money, quantity: Type.Integer() })),
});
export type Order = Static<typeof Order>;

export const Role = Type.Object({
  id: Id,
  name: Type.String(),
  description: nullable(Type.String()),
  privileges: Type.Array(Type.String()),
});
export type Role = Static<typeof Role>;
