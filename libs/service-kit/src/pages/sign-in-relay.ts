import type { FastifyInstance } from 'fastify';
import { requestIdHeader } from '../http/logging.js';
import type { Peer } from '../peers/peer.js';

/** Where the users service signs users in. */
export const sessionsPath = '/sessions';

/** Where the pages of the other services do. */
export const relayPath = '/pages/sessions';

const routes = [
  ['POST', ''],
  ['POST', '/refresh'],
  ['DELETE', ''],
] as const;

/** Passes the pages' sign-ins on to the users service, which is on another origin, and whose limits apply. */
export function relaySignIns(app: FastifyInstance, users: Peer): void {
  for (const [method, subpath] of routes) {
    app.route({
      method,
      url: relayPath + subpath,
      config: { access: 'open' },
      // The users service checks the values.
      schema: { hide: true, body: { type: 'object', additionalProperties: { type: 'string' } } },
      bodyLimit: 16 * 1024,
      async handler({ body, id, ip }, reply) {
        const headers = { 'content-type': 'application/json', [requestIdHeader]: id, 'x-forwarded-for': ip };
        const answer = await users.relay(sessionsPath + subpath, { method, headers, body: JSON.stringify(body) });
        for (const name of ['content-type', 'cache-control', 'retry-after', 'www-authenticate']) {
          if (answer.headers.has(name)) reply.header(name, answer.headers.get(name));
        }
        return reply.code(answer.status).send(JSON.stringify(answer.body));
      },
    });
  }
}
