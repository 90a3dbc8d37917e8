import { setTimeout } from 'node:timers/promises';
import type { FastifyInstance } from 'fastify';
import type { AnySessionFactory } from 'tybatis';
import { Type } from 'typebox';
import type { App } from './app.js';
import { Problem } from './problem.js';

const checkDeadlineMs = 2000;

async function passesInTime(check: Promise<boolean>): Promise<boolean> {
  return Promise.race([check.catch(() => false), setTimeout(checkDeadlineMs, false, { ref: false })]);
}

export class Health {
  readonly #databases: readonly AnySessionFactory[];
  readonly #usesRedis: boolean;
  #isDraining = false;
  /** Probes need no token, so those that arrive together share one round of checks. */
  #running: Promise<Record<string, boolean>> | undefined;

  constructor(databases: readonly AnySessionFactory[], usesRedis: boolean) {
    this.#databases = databases;
    this.#usesRedis = usesRedis;
  }

  /** From now on the service reports that it is not ready. */
  drain(): void {
    this.#isDraining = true;
  }

  async readiness(): Promise<{ status: 'ok' | 'degraded'; checks: Record<string, 'up' | 'down'> }> {
    if (this.#isDraining) throw new Problem(503, 'The service is shutting down');
    const results = Object.entries(await (this.#running ??= this.#check().finally(() => (this.#running = undefined))));
    const away = results.filter(([, isUp]) => !isUp).map(([name]) => name);
    const databasesAway = away.filter((name) => name !== 'redis');
    if (databasesAway.length > 0) throw new Problem(503, `A database is unavailable: ${databasesAway.join(', ')}`);
    const checks = Object.fromEntries(results.map(([name, isUp]) => [name, isUp ? 'up' : 'down'] as const));
    return { status: away.length > 0 ? 'degraded' : 'ok', checks };
  }

  async #check(): Promise<Record<string, boolean>> {
    const checks = new Map(this.#databases.map((db) => [db.name, db.ping().then(() => true)]));
    if (this.#usesRedis) {
      const caches = Promise.all(this.#databases.map((db) => db.cache.isAvailable()));
      checks.set(
        'redis',
        caches.then((answers) => answers.every(Boolean)),
      );
    }
    const results = [...checks].map(async ([name, check]) => [name, await passesInTime(check)] as const);
    return Object.fromEntries(await Promise.all(results));
  }
}

export function healthRoutes(server: FastifyInstance, health: Health): void {
  const app: App = server.withTypeProvider();
  const tags = ['health'];
  app.get(
    '/health/live',
    {
      config: { access: 'open' },
      schema: {
        tags,
        operationId: 'getLiveness',
        summary: 'Whether the process answers',
        response: { 200: Type.Object({ status: Type.String() }, { title: 'Liveness' }) },
      },
    },
    () => ({ status: 'ok' }),
  );
  const Readiness = Type.Object(
    {
      status: Type.Enum(['ok', 'degraded'], { type: 'string', description: '`degraded` while Redis is away' }),
      checks: Type.Object({}, { additionalProperties: Type.Enum(['up', 'down'], { type: 'string' }) }),
    },
    { title: 'Readiness' },
  );
  app.get(
    '/health/ready',
    {
      config: { access: 'open' },
      schema: {
        tags,
        operationId: 'getReadiness',
        summary: 'Whether the databases answer',
        response: { 200: Readiness },
      },
    },
    () => health.readiness(),
  );
}
