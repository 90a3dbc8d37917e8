// GET /orders/:id with Fastify and mysql2 alone. Like the service, it verifies a token once and then remembers it,
// checks the id and the caller's right to the order, returns a request id, and logs one line for each request.
import { randomUUID } from 'node:crypto';
import { setFlagsFromString } from 'node:v8';
import { fastify, LogController, type FastifyReply, type FastifyRequest } from 'fastify';
import { createRemoteJWKSet, jwtVerify, type JWTPayload } from 'jose';
import { destination } from 'pino';
import { BareMysql, type Protocol } from '../contenders/bare-mysql.js';
import { BarePool } from '../contenders/bare-pool.js';

type Row = [number, number, string, number, Date, number, string, number, number];

interface Claims extends JWTPayload {
  readonly exp: number;
  readonly privileges: readonly string[];
}

// As the service does.
setFlagsFromString('--no-allocation-site-pretenuring');

const pool = new BarePool(() => new BareMysql(process.env.ORDERS_DATABASE_URL ?? '', process.env.PROTOCOL as Protocol));
const keys = createRemoteJWKSet(new URL('/.well-known/jwks.json', process.env.USERS_URL));
const verified = new Map<string, Claims>();

const sql = `select o.id, o.user_id, o.status, o.total_cents, o.created_at, i.product_id, i.name, i.price_cents, i.quantity
  from orders o join order_items i on i.order_id = o.id where o.id = ? order by i.line_number`;

const [integer, string] = [{ type: 'integer' }, { type: 'string' }];
const item = { type: 'object', properties: { productId: integer, name: string, price: string, quantity: integer } };
const createdAt = { type: 'string', format: 'date-time' };
const items = { type: 'array', items: item };
const schema = {
  params: { type: 'object', properties: { id: { type: 'integer', minimum: 1 } } },
  response: {
    200: {
      type: 'object',
      properties: { id: integer, userId: integer, status: string, total: string, createdAt, items },
    },
  },
};

function money(cents: number): string {
  return `${Math.floor(cents / 100)}.${String(cents % 100).padStart(2, '0')}`;
}

function orderOf(rows: Row[]): (Record<string, unknown> & { userId: number }) | undefined {
  const [head] = rows;
  if (!head) return undefined;
  const items = rows.map((row) => ({ productId: row[5], name: row[6], price: money(row[7]), quantity: row[8] }));
  return { id: head[0], userId: head[1], status: head[2], total: money(head[3]), createdAt: head[4], items };
}

async function verify(authorization: string): Promise<Claims> {
  const options = { algorithms: ['ES256'], issuer: 'tybatis-users', audience: 'tybatis-services' };
  const { payload } = await jwtVerify<Claims>(authorization.slice('Bearer '.length), keys, options);
  verified.set(authorization, payload);
  return payload;
}

class OneLineLog extends LogController {
  override incomingRequest(): void {
    // The line is written at the end.
  }

  override requestCompleted(_error: unknown, { log, method, url, ip }: FastifyRequest, reply: FastifyReply): void {
    const durationMs = Math.round(reply.elapsedTime * 10) / 10;
    log.info({ method, path: url, status: reply.statusCode, durationMs, ip }, 'request');
  }
}

// As in the service, log lines are written a few at a time.
const stream = destination({ sync: true, minLength: 4096, periodicFlush: 10 });
const app = fastify({
  logger: { name: 'orders', stream },
  logController: new OneLineLog(),
  genReqId: () => randomUUID(),
});

app.get<{ Params: { id: number } }>('/orders/:id', { schema }, async (request, reply) => {
  reply.header('x-request-id', request.id);
  const { authorization = '' } = request.headers;
  const claims = verified.get(authorization) ?? (await verify(authorization).catch(() => undefined));
  if (!claims || claims.exp * 1000 <= Date.now()) return reply.code(401).send();
  const order = await pool.run(sql, [request.params.id], orderOf);
  if (!order) return reply.code(404).send();
  return claims.privileges.includes('orders:read') || claims.sub === String(order.userId)
    ? order
    : reply.code(403).send();
});

process.send?.({ event: 'listening', url: await app.listen({ host: '127.0.0.1', port: 0 }) });
