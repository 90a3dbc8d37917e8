import { randomBytes } from 'node:crypto';
import { expect } from 'vitest';

export const password = 'a long password';

/** Also unlike the names of earlier runs, whose failed sign-ins a shared Redis may still count. */
export const uniqueName = () => `n${randomBytes(6).toString('hex')}`;

async function created(service, route, fields) {
  const { status, body } = await service.admin(route, fields);
  expect(status, body.detail).toBe(201);
  return body;
}

export const createUser = (service, fields = {}) =>
  created(service, 'POST /users', { username: uniqueName(), password, ...fields });

export const createGroup = (service, name = uniqueName()) => created(service, 'POST /groups', { name });

export function newAddress() {
  return `10.${randomBytes(3).join('.')}`;
}

export function signIn(service, username, withPassword = password, remoteAddress = newAddress()) {
  return service.anonymous('POST /sessions', { username, password: withPassword }, { remoteAddress });
}

export const refresh = (service, { refreshToken }) => service.anonymous('POST /sessions/refresh', { refreshToken });

/** Has the roles service say that each user id holds these privileges. */
export function holding(service, privilegesById) {
  service.peers.answers.privilegesOfUsers = ({ userIds }) =>
    userIds.map((userId) => ({ userId, privileges: privilegesById[userId] ?? [] }));
}
