import type { FastifyReply, FastifyRequest } from 'fastify';
import type { TybatisPluginOptions } from './options.js';

export type Guard = (request: FastifyRequest, reply: FastifyReply) => Promise<void>;

/** A refusal is thrown, so that the app's error handler gives it the app's own format. */
export function guard(authorize: TybatisPluginOptions['authorize']): Guard {
  return async (request, reply) => {
    reply.header('cache-control', 'no-store');
    if (authorize === undefined) throw refusal(403, 'Nobody may read this until tybatisPlugin is given "authorize"');
    const verdict: unknown = await authorize(request);
    if (verdict === true) return;
    if (request.headers.authorization !== undefined) throw refusal(403, 'These credentials may not read this');
    reply.header('www-authenticate', 'Bearer');
    throw refusal(401, 'This needs credentials');
  };
}

function refusal(statusCode: number, message: string): Error {
  return Object.assign(new Error(message), { statusCode });
}
