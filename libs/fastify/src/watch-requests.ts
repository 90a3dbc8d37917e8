import type { FastifyInstance, FastifyReply } from 'fastify';

/** No status was sent. This is the number that nginx logs for it. */
export const clientLeft = 499;

/** A request is known by its route's pattern, never by its path, so that callers cannot add rows or series. */
export const unmatchedRoute = '(unmatched)';

/** Hears of a request that has ended. */
export type RequestListener = (method: string, route: string, status: number, durationMs: number) => void;

/** Tells the listeners of every request, with one set of hooks for them all. */
export function watchRequests(app: FastifyInstance, listeners: readonly RequestListener[]): void {
  if (listeners.length === 0) return;

  function tell({ request, elapsedTime }: FastifyReply, status: number): void {
    const route = request.routeOptions.url ?? unmatchedRoute;
    for (const listener of listeners) listener(request.method, route, status, elapsedTime);
  }

  app.addHook('onResponse', (_request, reply, done) => {
    tell(reply, reply.statusCode);
    done();
  });
  // Fastify calls no hook when a client gives up waiting, and those are the slowest requests.
  app.addHook('onRequest', (_request, reply, done) => {
    reply.raw.on('close', () => {
      if (!reply.raw.writableEnded) tell(reply, clientLeft);
    });
    done();
  });
}
