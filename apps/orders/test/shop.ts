import { expect } from 'vitest';

let lastUserId = 100;

/** Someone with no privilege and no orders yet. */
export async function newCustomer(service) {
  const id = ++lastUserId;
  return { id, call: await service.as(id) };
}

export async function createProduct(service, fields = {}) {
  const { status, body } = await service.admin('POST /products', { name: 'Pen', price: '1.50', ...fields });
  expect(status, body.detail).toBe(201);
  return body;
}

/** One of each product. */
export const basketOf = (...products) => ({ items: products.map(({ id }) => ({ productId: id, quantity: 1 })) });

export async function placeOrder({ call }, ...products) {
  const { status, body } = await call('POST /orders', basketOf(...products));
  expect(status, body.detail).toBe(201);
  return body;
}
