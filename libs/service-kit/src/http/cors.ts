import cors from '@fastify/cors';
import type { FastifyInstance } from 'fastify';
import { requestIdHeader } from './logging.js';

/** Lets pages on these origins call the service. With none, no request pays for the check. */
export async function allowOrigins(app: FastifyInstance, origins: string[]): Promise<void> {
  if (origins.length === 0) return;
  await app.register(cors, {
    origin: origins,
    methods: ['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE'],
    exposedHeaders: [requestIdHeader, 'location', 'retry-after', 'idempotency-replayed', 'www-authenticate'],
    maxAge: 600,
    // The strict refusal would be plain text, where every other is problem details.
    strictPreflight: false,
  });
}
