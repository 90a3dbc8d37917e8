import { STATUS_CODES } from 'node:http';
import type { Socket } from 'node:net';
import type { ConnectionError, FastifyError, FastifyReply, FastifyRequest } from 'fastify';
import { TybatisError, type ErrorCode } from 'tybatis';
import { requestIdHeader } from './logging.js';
import { Problem, problemType } from './problem.js';
import { describeInvalid } from './wrong-fields.js';

const passingFailures: ReadonlySet<ErrorCode> = new Set([
  'CACHE_UNAVAILABLE',
  'CLOSED',
  'CONNECTION_FAILED',
  'CONNECTION_LOST',
  'DEADLOCK',
  'LOCK_TIMEOUT',
  'POOL_TIMEOUT',
  'READ_ONLY',
  'STATEMENT_TIMEOUT',
  // The connection was lost between two statements. The services catch no other failure inside a transaction.
  'TRANSACTION_ROLLED_BACK',
  'TRANSACTION_TIMEOUT',
]);

function databaseProblem(cause: TybatisError): Problem | undefined {
  if (cause.code === 'OUTCOME_UNKNOWN') {
    return new Problem(503, 'The database went away, and the change may or may not have been saved', { cause });
  }
  return passingFailures.has(cause.code) ? new Problem(503, 'The database is unavailable', { cause }) : undefined;
}

/** Fastify's own refusals: a malformed URL or body, one too large, a wrong media type. */
function clientProblem(error: unknown): Problem | undefined {
  const { statusCode = 500, message = '' } = (error ?? {}) as Partial<FastifyError>;
  return statusCode >= 400 && statusCode < 500 ? new Problem(statusCode, message) : undefined;
}

function problemOf(error: unknown, request: FastifyRequest): Problem {
  if (error instanceof Problem) return error;
  if ((error as Partial<FastifyError> | null)?.code === 'FST_ERR_VALIDATION') return describeInvalid(request);
  const known = error instanceof TybatisError ? databaseProblem(error) : clientProblem(error);
  return known ?? new Problem(500, 'The service failed. Its log has the cause under this request id', { cause: error });
}

export function replyWithProblem(error: unknown, request: FastifyRequest, reply: FastifyReply): void {
  const problem = problemOf(error, request);
  const { status, retryAfterSeconds, cause } = problem;
  if (status >= 500 && cause !== undefined)
    request.log[status === 503 ? 'warn' : 'error']({ err: cause }, problem.message);
  // A malformed URL is refused before any hook has set it.
  reply.header(requestIdHeader, request.id);
  if (status === 401) reply.header('www-authenticate', 'Bearer');
  if (retryAfterSeconds !== undefined) reply.header('retry-after', retryAfterSeconds);
  reply.code(status).type(problemType).send(problem.toBody(request.id));
}

const unreadableRequests: Readonly<Record<string, [status: number, detail: string]>> = {
  HPE_HEADER_OVERFLOW: [431, 'The URL and headers are too large'],
  ERR_HTTP_REQUEST_TIMEOUT: [408, 'The request took too long to arrive'],
};

/** Answers a request that Node's HTTP parser refused, which therefore never reaches Fastify's handlers. */
export function refuseUnreadableRequest(error: ConnectionError, socket: Socket): void {
  if (socket.writable && error.code !== 'ECONNRESET') {
    const [status, detail] = unreadableRequests[error.code] ?? [400, 'The request is not valid HTTP'];
    const body = new Problem(status, detail).toBody();
    const head = `HTTP/1.1 ${status} ${STATUS_CODES[status] ?? ''}\r\nConnection: close\r\nContent-Type: ${problemType}`;
    socket.write(`${head}\r\nContent-Length: ${body.length}\r\n\r\n${body}`);
  }
  socket.destroy();
}
