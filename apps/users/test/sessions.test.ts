import { statSync } from 'node:fs';
import { join } from 'node:path';
import {
  engines,
  expectProblem,
  newSigningKey,
  pemOf,
  scratchStorage,
  signingKey,
  startService,
  statusesOf,
  useService,
} from '@tybatis/service-kit/testing';
import { scratchFolder, tcpProxy } from '@tybatis/testing';
import { createLocalJWKSet, decodeJwt, jwtVerify } from 'jose';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { usersService } from '../src/app.js';
import { createUser, holding, newAddress, password, refresh, signIn, uniqueName } from './people.js';

function moveClock(byMs) {
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + byMs });
  onTestFinished(() => void vi.useRealTimers());
}

describe.each(engines)('on %s', (engine) => {
  const service = useService(usersService, engine);
  const keySetOf = async ({ anonymous }) => (await anonymous('GET /.well-known/jwks.json')).body;

  async function signedInUser() {
    const user = await createUser(service);
    return { user, tokens: (await signIn(service, user.username)).body };
  }

  it('signs in with a five-minute token that carries the privileges, and that the public keys verify', async () => {
    const user = await createUser(service);
    holding(service, { [user.id]: ['orders:read'] });
    const { status, headers, body } = await signIn(service, user.username.toUpperCase());
    expect([status, body.expiresIn, headers['cache-control']]).toEqual([201, 300, 'no-store']);
    const keySet = await keySetOf(service);
    expect(keySet.keys[0]).not.toHaveProperty('d');
    const { payload } = await jwtVerify(body.accessToken, createLocalJWKSet(keySet));
    expect(payload).toMatchObject({ sub: String(user.id), privileges: ['orders:read'], exp: payload.iat + 300 });
    expect((await service.withToken(body.accessToken)('GET /users/me')).body).toEqual(user);
    expectProblem(await service.withToken(body.refreshToken)('GET /users/me'), 401);
  });

  it('answers a wrong password and an unknown user alike', async () => {
    const { username } = await createUser(service);
    const [wrong, unknown] = [await signIn(service, username, 'wrong'), await signIn(service, uniqueName())];
    expectProblem(wrong, 401);
    expect({ ...unknown.body, requestId: '' }).toEqual({ ...wrong.body, requestId: '' });
  });

  it('reads the privileges again at a refresh, and keeps the token while that cannot be done', async () => {
    const { user, tokens } = await signedInUser();
    service.peers.answers.privilegesOfUsers = service.peers.refusal(500);
    expectProblem(await refresh(service, tokens), 503, /roles/);
    expectProblem(await signIn(service, user.username), 503, /roles/);
    holding(service, { [user.id]: ['users:read'] });
    const { status, body } = await refresh(service, tokens);
    expect([status, decodeJwt(body.accessToken).privileges]).toEqual([201, ['users:read']]);
  });

  it('ends a session, and no other, when one of its refresh tokens comes again', async () => {
    const { user, tokens: first } = await signedInUser();
    const elsewhere = (await signIn(service, user.username)).body;
    const second = (await refresh(service, first)).body;
    expectProblem(await refresh(service, first), 401);
    expectProblem(await refresh(service, second), 401);
    expect((await refresh(service, elsewhere)).status).toBe(201);
    expect((await service.admin(`GET /users/${user.id}/activity`)).body.items[0].action).toBe('refresh-token-reused');
  });

  it('lets one of several racing refreshes win', async () => {
    const { tokens } = await signedInUser();
    const responses = await Promise.all(Array.from({ length: 5 }, () => refresh(service, tokens)));
    expect(statusesOf(responses)).toEqual([201, 401, 401, 401, 401]);
  });

  it.each([
    ['signing out', (_id, { refreshToken }) => service.anonymous('DELETE /sessions', { refreshToken })],
    ['deletion', (id) => service.admin(`DELETE /users/${id}`)],
    ['a new password', async (id) => (await service.as(id))(`PATCH /users/${id}`, { password: 'a new password' })],
    ['thirty days', () => moveClock(30 * 24 * 3600_000 + 1000)],
  ])('refuses a refresh after %s', async (_name, end) => {
    const { user, tokens } = await signedInUser();
    await end(user.id, tokens);
    expectProblem(await refresh(service, tokens), 401);
  });

  it('limits failed sign-ins, without locking the user out elsewhere or counting successes', async () => {
    const [{ username }, address] = [await createUser(service), newAddress()];
    for (let n = 0; n < 11; n++) expect((await signIn(service, username, password, address)).status).toBe(201);
    const guesses = await Promise.all(Array.from({ length: 30 }, () => signIn(service, username, 'guess', address)));
    expect(guesses.filter(({ status }) => status === 401).length).toBeOneOf([10, 11, 12]);
    const refused = await signIn(service, username, password, address);
    expectProblem(refused, 429);
    expect(Number(refused.headers['retry-after'])).toBeGreaterThan(200);
    expect((await signIn(service, username)).status).toBe(201);
  });

  it.runIf(engine === 'mysql')('shares the limit through Redis, and keeps its own without it', async () => {
    const redis = await tcpProxy(service.variables.REDIS_URL);
    onTestFinished(() => redis.close());
    const strict = await service.another({ SIGN_IN_FAILURE_LIMIT: '2', REDIS_URL: redis.url });
    const guess = async (at, username, address) => (await signIn(at, username, 'guess', address)).status;
    const [first, second, address] = [uniqueName(), uniqueName(), newAddress()];
    for (let n = 0; n < 2; n++) await guess(service, first, address);
    expect(await guess(strict, first, address)).toBe(429);

    redis.cut();
    for (const status of [401, 401, 429]) expect(await guess(strict, second, address)).toBe(status);
    expect((await signIn(strict, (await createUser(service)).username)).status).toBe(201);
  });

  it('signs with the first key, trusts all that are listed, and hashes anew at a higher cost', async () => {
    const { user, tokens: old } = await signedInUser();
    const rotated = await service.another({ SIGNING_KEY: pemOf(newSigningKey(), signingKey), PASSWORD_COST: '11' });
    const fresh = (await signIn(rotated, user.username)).body;
    expect((await keySetOf(rotated)).keys).toHaveLength(2);
    for (const { accessToken } of [old, fresh]) {
      expect((await rotated.withToken(accessToken)('GET /users/me')).status).toBe(200);
    }
    expectProblem(await service.withToken(fresh.accessToken)('GET /users/me'), 401);
    expect((await refresh(rotated, old)).status).toBe(201);
    const [stored] = await service.storage.databases.users.query(`select * from users where id = ${user.id}`);
    expect(stored.password_hash).toContain('ln=11');
    expect((await signIn(service, user.username)).status).toBe(201);
  });

  it('has one admin and one key when two instances start together, and no default for either', async () => {
    const [storage, folder] = [await scratchStorage(engine, ['users']), scratchFolder()];
    onTestFinished(async () => void [await storage.remove(), folder.remove()]);
    const variables = { ...service.variables, ...storage.variables, SIGNING_KEY: undefined, DATA_DIR: folder.path };
    const start = (changes = {}) => startService(usersService, { ...variables, ...changes });
    await expect(start({ DATA_DIR: undefined })).rejects.toThrow('SIGNING_KEY');
    await expect(start({ ADMIN_PASSWORD: undefined })).rejects.toThrow('ADMIN_PASSWORD');

    const pair = await Promise.all([start({ ADMIN_PASSWORD: password }), start({ ADMIN_PASSWORD: password })]);
    expect(pair.flatMap(({ logs }) => logs).filter(({ event }) => event === 'admin-created')).toHaveLength(1);
    expect(await keySetOf(pair[0])).toEqual(await keySetOf(pair[1]));
    expect(statSync(join(folder.path, 'keys/signing-key.pem')).mode & 0o777).toBe(0o600);
    expect((await signIn(pair[1], 'admin')).status).toBe(201);
  });
});
