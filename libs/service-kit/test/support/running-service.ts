import { subscribe } from 'node:diagnostics_channel';
import { privileges } from '@tybatis/contracts';
import { afterAll, beforeAll, beforeEach, onTestFinished } from 'vitest';
import { buildService } from '../../src/service/build-service.js';
import { standInPeers } from './stand-in-peers.js';
import { scratchStorage } from './storage.js';
import { pemOf, signingKey, tokenFor } from './tokens.js';

// Fastify has no list of its routes, and this channel is the one way to hear of them all.
const routesOf = new WeakMap();
subscribe('fastify.initialization', ({ fastify }: any) => {
  routesOf.set(fastify, []);
  fastify.addHook('onRoute', ({ method, url }) => {
    routesOf.get(fastify).push(...[method].flat().map((name) => `${name} ${url}`));
  });
});

/** Gives a function such as `call('POST /users', body, { headers })`, which resolves to `{ status, headers, body }`. */
function clientOf(app, token) {
  return async (route, payload = undefined, { headers = {}, ...options } = {}) => {
    const [method, url] = route.split(' ');
    const authorization = token === undefined ? {} : { authorization: `Bearer ${token}` };
    const response = await app.inject({ method, url, payload, headers: { ...authorization, ...headers }, ...options });
    const isJson = String(response.headers['content-type']).includes('json') && response.body !== '';
    return { status: response.statusCode, headers: response.headers, body: isJson ? response.json() : response.body };
  };
}

async function openService(definition, variables) {
  const logs = [];
  const statements = [];
  const environment = {
    SIGNING_KEY: pemOf(signingKey),
    ADMIN_PASSWORD: 'the first password',
    PASSWORD_COST: '10',
    PEER_TIMEOUT_MS: '30000',
    ...variables,
  };
  const built = await buildService(definition, environment, { write: (line) => logs.push(JSON.parse(line)) });
  for (const db of built.context.databases) db.observe({ onStatement: ({ statement }) => statements.push(statement) });
  const withToken = (token) => clientOf(built.app, token);
  return {
    ...built,
    logs,
    routes: routesOf.get(built.app),
    withToken,
    anonymous: withToken(undefined),
    admin: withToken(await tokenFor(1, ...privileges)),
    as: async (userId, ...held) => withToken(await tokenFor(userId, ...held)),
    /** The ids of the statements that reach a database during `work`. */
    async statementsOf(work) {
      const start = statements.length;
      await work();
      return statements.slice(start);
    },
  };
}

/** An instance for one test. */
export async function startService(definition, variables) {
  const service = await openService(definition, variables);
  onTestFinished(() => service.app.close());
  return service;
}

/** One instance, on new databases and among stand-in peers, for all the tests of the enclosing suite. */
export function useService(definition, engine) {
  const service: any = { definition, engine };
  beforeAll(async () => {
    service.peers = await standInPeers();
    service.storage = await scratchStorage(engine, definition.dataSources);
    const variables = { ...service.peers.variables, ...service.storage.variables };
    Object.assign(service, await openService(definition, variables), {
      variables,
      /** A further instance on the same databases, for one test. */
      another: (changes = {}) => startService(definition, { ...variables, ...changes }),
    });
  });
  beforeEach(() => void service.peers.reset());
  afterAll(async () => {
    await service.app?.close();
    await Promise.all([service.peers?.close(), service.storage?.remove()]);
  });
  return service;
}
