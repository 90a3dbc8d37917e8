import type { FastifySchema } from 'fastify';

/** A route schema that keeps the route out of the document that `@fastify/swagger` makes. */
export function hiddenFromOpenApi(): FastifySchema & { hide: true } {
  return { hide: true };
}
