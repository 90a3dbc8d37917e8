import { AsyncLocalStorage } from 'node:async_hooks';
import { randomUUID } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { LogController, type FastifyInstance, type FastifyReply, type FastifyRequest } from 'fastify';
import { pino, type DestinationStream, type Logger } from 'pino';

export const requestIdHeader = 'x-request-id';

const secretFields = ['password', 'accessToken', 'refreshToken', 'authorization'];

const currentRequestId = new AsyncLocalStorage<string>();

/** Only these fields: a driver's error also carries the SQL with its values. */
function serializeError(error: unknown, depth = 0): unknown {
  if (!(error instanceof Error)) return String(error);
  const { name, message, stack, code, cause } = error as NodeJS.ErrnoException;
  const showsCause = cause !== undefined && name !== 'TybatisError' && depth < 3;
  return { type: name, code, message, stack, cause: showsCause ? serializeError(cause, depth + 1) : undefined };
}

export function createLogger(service: string, level: string, destination?: DestinationStream): Logger {
  const redact = secretFields.flatMap((field) => [field, `body.${field}`, `headers.${field}`]);
  return pino({ name: service, level, redact, serializers: { err: serializeError } }, destination);
}

/** The logger for code that has no request at hand, such as the mapper. See `handleRequestIds`. */
export function withRequestIds(log: Logger): Logger {
  return log.child({}, { formatters: { log: (fields) => ({ reqId: currentRequestId.getStore(), ...fields }) } });
}

/** Keeps the id that a proxy or peer gave, if it is harmless in a log and a header. */
export function requestIdOf({ headers }: IncomingMessage): string {
  const given = headers[requestIdHeader];
  return typeof given === 'string' && /^[\w.:=/+-]{1,128}$/.test(given) ? given : randomUUID();
}

/** Returns each request's id, and at debug level follows it through async calls, which slows every promise. */
export function handleRequestIds(app: FastifyInstance): void {
  const followsCalls = ['debug', 'trace'].includes(app.log.level);
  app.addHook('onRequest', (request, reply, done) => {
    reply.header(requestIdHeader, request.id);
    done();
  });
  if (followsCalls) {
    app.addHook('preHandler', (request, _reply, done) => {
      currentRequestId.run(request.id, done);
    });
  }
}

export function pathOf({ url }: FastifyRequest): string {
  const queryStart = url.indexOf('?');
  return queryStart < 0 ? url : url.slice(0, queryStart);
}

/** One line for each request, with no query, header or body, since those hold secrets and personal data. */
export class AccessLog extends LogController {
  override incomingRequest(): void {
    // The line is written when the outcome is known.
  }

  override requestCompleted(error: Error | null | undefined, request: FastifyRequest, reply: FastifyReply): void {
    const path = pathOf(request);
    const status = reply.statusCode;
    const durationMs = Math.round(reply.elapsedTime * 10) / 10;
    const fields = { method: request.method, path, status, durationMs, ip: request.ip, err: error ?? undefined };
    const isQuietProbe = status === 200 && path.startsWith('/health/');
    request.log[isQuietProbe ? 'debug' : 'info'](fields, 'request');
  }
}
