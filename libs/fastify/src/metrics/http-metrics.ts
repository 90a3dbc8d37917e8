import type { FastifyInstance, FastifyReply } from 'fastify';
import type { Registry } from 'prom-client';
import { Durations, type Observe } from './durations.js';

const buckets = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10];
// No status was sent. This is the number that nginx logs for it.
const clientLeft = 499;

/** Times requests by route pattern, never by path, so that callers cannot add series. */
export function measureRequests(app: FastifyInstance, registry: Registry): void {
  const durations = new Durations('http_request_duration_seconds', 'Time to answer HTTP requests.', buckets, registry);
  const seriesByRoute = new Map<string, { method: string; status: number; observe: Observe }[]>();

  function observerOf(method: string, route: string, status: number): Observe {
    const known = seriesByRoute.get(route) ?? [];
    for (const series of known) if (series.status === status && series.method === method) return series.observe;
    const observe = durations.of({ method, route, status });
    seriesByRoute.set(route, [...known, { method, status, observe }]);
    return observe;
  }

  function record({ request, elapsedTime }: FastifyReply, status: number): void {
    observerOf(request.method, request.routeOptions.url ?? '(unmatched)', status)(elapsedTime / 1000);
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
