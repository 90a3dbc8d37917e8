import { createPublicKey } from 'node:crypto';
import { patience } from '@tybatis/testing';
import { decodeJwt, decodeProtectedHeader, SignJWT, UnsecuredJWT } from 'jose';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { TokenSigner } from '../src/index.js';
import { sampleService } from './sample/service.js';
import {
  expectProblem,
  newSigningKey,
  serviceToken,
  signingKey,
  startService,
  tokenFor,
  useService,
} from './support/index.js';

const service = useService(sampleService, 'sqlite');
const statusWith = async (token, at = service) => (await at.withToken(token)('GET /notes/1')).status;

describe('a token', async () => {
  const good = await tokenFor(7);
  const [claims, header] = [decodeJwt(good), decodeProtectedHeader(good)];
  const signed = (changes, key: any = signingKey, headerChanges = {}) =>
    new SignJWT({ ...claims, ...changes }).setProtectedHeader({ ...header, ...headerChanges } as any).sign(key);
  const publicPem = Buffer.from(createPublicKey(signingKey).export({ type: 'spki', format: 'pem' }));
  const raised = Buffer.from(JSON.stringify({ ...claims, privileges: ['users:write'] })).toString('base64url');

  it('is accepted when nothing is wrong with it', async () => expect(await statusWith(await signed({}))).toBe(200));

  it.each([
    ['has expired', () => signed({ exp: claims.iat - 1 })],
    ['never expires', () => signed({ exp: undefined })],
    ['is for another audience', () => signed({ aud: 'another-application' })],
    ["is a service's", serviceToken],
    ['is from another issuer', () => signed({ iss: 'someone' })],
    ['names no user', () => signed({ sub: 'admin' })],
    ['is signed with another key', () => signed({}, newSigningKey())],
    ['names an unknown key', () => signed({}, newSigningKey(), { kid: 'unknown' })],
    ['uses the public key as a shared secret', () => signed({}, publicPem, { alg: 'HS256' })],
    ['is not signed', () => new UnsecuredJWT(claims).encode()],
    ['was edited', () => good.replace(/\..*\./, `.${raised}.`)],
    ['is no token', () => 'a.b.c'],
  ])('is refused when it %s', async (_name, make) => {
    const response = await service.withToken(await make())('GET /notes/1');
    expectProblem(response, 401);
    expect(response.headers['www-authenticate']).toBe('Bearer');
  });

  it('expires although it was verified before', async () => {
    expect(await statusWith(good)).toBe(200);
    vi.useFakeTimers({ toFake: ['Date'], now: claims.exp * 1000 });
    onTestFinished(() => void vi.useRealTimers());
    expectProblem(await service.withToken(good)('GET /notes/1'), 401, /expired/);
  });

  it('is accepted at once under a new key, and refused once its own is withdrawn', async () => {
    const instance = await service.another();
    expect(await statusWith(good, instance)).toBe(200);
    const next = await TokenSigner.create(newSigningKey());
    service.peers.answers.keySet = () => next.keySet;
    expect(await statusWith(await next.signForUser(7, []), instance)).toBe(200);
    expect(await statusWith(good, instance)).toBe(401);
  });

  it('cannot be judged before the keys were ever fetched, and can from then on', async () => {
    const away = service.peers.refusal(503);
    service.peers.answers.keySet = away;
    const instance = await service.another();
    expect((await instance.anonymous('GET /health/ready')).status).toBe(200);
    expectProblem(await instance.withToken(good)('GET /notes/1'), 503, /users/);
    service.peers.reset();
    expect(await statusWith(good, instance)).toBe(200);
    service.peers.answers.keySet = away;
    expect(await statusWith(await tokenFor(8), instance)).toBe(200);
  });
});

it('refuses to start with a route that has no access rule', async () => {
  const assemble = async () => ({ addRoutes: (app) => app.get('/forgotten', () => 'secret') });
  await expect(startService({ ...sampleService, assemble }, service.variables)).rejects.toThrow('GET /forgotten');
});

describe('a peer', () => {
  it("is called with the caller's token and request id", async () => {
    const token = await tokenFor(7);
    const { body, headers } = await service.withToken(token)('GET /me', undefined, {
      headers: { 'x-request-id': 'r-1' },
    });
    expect([body, headers['x-request-id']]).toEqual([{ id: 7, author: 'user7' }, 'r-1']);
    expect(service.peers.calls).toMatchObject([
      { headers: { authorization: `Bearer ${token}`, 'x-request-id': 'r-1' } },
    ]);
  });

  it('is given up at the deadline', async () => {
    const impatient = await service.another({ PEER_TIMEOUT_MS: '300' });
    service.peers.answers.usersByIds = () => new Promise(() => undefined);
    await vi.waitFor(
      async () => expect((await impatient.admin('GET /me')).body).toEqual({ id: 1, unavailable: ['author'] }),
      patience,
    );
  });

  it.each([
    ['fails', (_body, reply) => reply.code(500).send({})],
    ['hangs up', (_body, reply) => reply.raw.destroy()],
    ['answers with a page', (_body, reply) => reply.type('text/html').send('<p>')],
    ['answers in another shape', (_body, reply) => reply.type('application/json').send('[{"id":1}]')],
  ])('is unavailable when it %s', async (_name, answer) => {
    service.peers.answers.usersByIds = answer;
    expect((await service.admin('GET /me')).body).toEqual({ id: 1, unavailable: ['author'] });
  });

  it('is asked once more, and only once, when the connection closes', async () => {
    const { answers, calls } = service.peers;
    const usual = answers.usersByIds;
    answers.usersByIds = (body, reply) => (calls.length === 2 ? usual(body) : reply.raw.destroy());
    expect((await service.admin('GET /me')).body).toEqual({ id: 1, author: 'user1' });
    expect((await service.admin('GET /me')).body).toEqual({ id: 1, unavailable: ['author'] });
    expect(calls).toHaveLength(4);
  });

  it("has a missing resource told apart from an unknown route, a proxy's 404 and an outage", async () => {
    const { app } = await service.another();
    const url = await app.listen({ host: '127.0.0.1', port: 0 });
    const instance = await service.another({ USERS_URL: url });
    expect((await instance.admin('GET /found/guarded')).body).toEqual({ found: { content: 'guarded' } });
    expectProblem(await (await instance.as(7))('GET /found/guarded'), 403, /users:read/);
    expect(await instance.admin('GET /found/missing')).toMatchObject({ status: 200, body: {} });
    expectProblem(await instance.admin('GET /found/nothing'), 503, /users/);
    expectProblem(await service.admin('GET /found/missing'), 503, /users/);
    await app.close();
    expectProblem(await instance.admin('GET /found/missing'), 503, /users/);
  });

  it('has its refusal passed on', async () => {
    service.peers.answers.usersByIds = service.peers.refusal(403);
    expectProblem(await service.admin('GET /me'), 403, /The peer refuses/);
  });
});
