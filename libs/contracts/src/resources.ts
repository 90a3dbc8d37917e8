import { Type, type Static } from 'typebox';
import { choiceOf, Id, nullable, Timestamp } from './fields.js';

// The resources that one service includes from another, and whose shape both must therefore agree on.

export const Group = Type.Object({ id: Id, name: Type.String() }, { title: 'Group' });

const Address = Type.Object({ street: Type.String(), city: Type.String() }, { title: 'Address' });

export const User = Type.Object(
  {
    id: Id,
    username: Type.String(),
    email: nullable(Type.String()),
    nickname: nullable(Type.String()),
    birthday: nullable(Type.String({ format: 'date' })),
    groupId: nullable(Id),
    group: nullable(Group),
    address: nullable(Address),
    createdAt: Timestamp,
  },
  { title: 'User' },
);
export type User = Static<typeof User>;

export const Money = Type.String({ description: 'A decimal with two places', examples: ['19.90'] });

export const OrderStatus = choiceOf(['placed', 'paid', 'shipped', 'cancelled'], { title: 'OrderStatus' });
export type OrderStatus = Static<typeof OrderStatus>;

const OrderItem = Type.Object(
  { productId: Id, name: Type.String(), price: Money, quantity: Type.Integer() },
  { title: 'OrderItem' },
);

export const Order = Type.Object(
  {
    id: Id,
    userId: Id,
    status: OrderStatus,
    total: Money,
    createdAt: Timestamp,
    items: Type.Array(OrderItem),
  },
  { title: 'Order' },
);
export type Order = Static<typeof Order>;

export const Role = Type.Object(
  {
    id: Id,
    name: Type.String(),
    description: nullable(Type.String()),
    privileges: Type.Array(Type.String()),
  },
  { title: 'Role' },
);
export type Role = Static<typeof Role>;
