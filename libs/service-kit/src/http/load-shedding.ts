import type { FastifyInstance } from 'fastify';
import { Problem } from './problem.js';

/**
 * Refuses requests while too many are unanswered. Event-loop delay is no measure here, because it also rises when
 * other processes keep the machine busy and this one is coping.
 */
export function shedLoad(app: FastifyInstance, maxInFlight: number): void {
  let inFlight = 0;
  const release = (): void => {
    inFlight -= 1;
  };
  const overloaded = new Problem(503, 'The service is overloaded');
  app.addHook('onRequest', (request, reply, done) => {
    if (inFlight >= maxInFlight && !request.url.startsWith('/health/')) {
      done(overloaded);
      return;
    }
    inFlight += 1;
    // The response of a pipelined request has no socket yet, and never closes if the connection does first.
    (reply.raw.socket ? reply.raw : request.raw).on('close', release);
    done();
  });
}
