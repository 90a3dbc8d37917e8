import type { FastifyInstance, FastifyReply } from 'fastify';
import { Histogram, type Registry } from 'prom-client';

const buckets = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10];
// No status was sent. This is the number that nginx logs for it.
const clientLeft = 499;

/** Times requests by route pattern, never by path, so that callers cannot add series. */
export function measureRequests(app: FastifyInstance, registry: Registry): void {
  const durations = new Histogram({
    name: 'http_request_duration_seconds',
    help: 'Time to answer HTTP requests.',
    labelNames: ['method', 'route', 'status'],
    buckets,
    registers: [registry],
  });

  function record({ request, elapsedTime }: FastifyReply, status: number): void {
    const route = request.routeOptions.url ?? '(unmatched)';
    durations.observe({ method: request.method, route, status }, elapsedTime / 1000);
  }

  app.addHook('onResponse', (_request, reply, done) => {
    record(reply, reply.statusCode);
    done();
  });
  // Fastify calls no hook when a client gives up waiting, and those are the slowest requests.
  app.addHook('onRequest', (_request, reply, done) => {
    reply.raw.on('close', () => {
      if (!reply.raw.writableEnded) record(reply, clientLeft);
    });
    done();
  });
}
