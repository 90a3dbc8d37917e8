import { expect } from 'vitest';

let count = 100;

export const newUserId = () => ++count;

export async function createRole(service, privileges = [], fields = {}) {
  const { status, body } = await service.admin('POST /roles', { name: `role ${++count}`, privileges, ...fields });
  expect(status, body.detail).toBe(201);
  return body;
}

export const grant = (call, role, userId) => call(`PUT /roles/${role.id}/users/${userId}`);

export const revoke = (call, role, userId) => call(`DELETE /roles/${role.id}/users/${userId}`);

/** A new user who holds these privileges through a role of their own, and has a token that says so. */
export async function newHolder(service, ...privileges) {
  const [id, role] = [newUserId(), await createRole(service, privileges)];
  expect((await grant(service.admin, role, id)).status).toBe(204);
  return { id, role, call: await service.as(id, ...privileges) };
}
