import type { FastifyReply, FastifyRequest, RouteOptions } from 'fastify';

/** In callback style, so that a request that needs no waiting costs no promise. */
export type RouteHook = (request: FastifyRequest, reply: FastifyReply, done: (error?: Error) => void) => void;

export function prependHook(
  route: RouteOptions,
  stage: 'onRequest' | 'preValidation' | 'preHandler',
  hook: RouteHook,
): void {
  route[stage] = [hook, ...([route[stage] ?? []].flat() as RouteHook[])];
}
