import type { Redis } from 'ioredis';
import type { RowDataPacket } from 'mysql2/promise';
import { credentials, type Deployment } from './deployment.js';

export interface Timed {
  readonly status: number;
  readonly body: unknown;
  readonly wallMs: number;
}

/** What a request cost, and the database server for it. */
export interface Measured extends Timed {
  readonly path: string;
  readonly serverCpuMs: number;
  readonly rowsExamined: number;
}

const tokenUseMs = 120_000;

/** Calls a deployment as its administrator. */
export class Client {
  readonly #deployment: Deployment;
  readonly #redis: Redis;
  #token = '';
  #signedInAt = -Infinity;

  constructor(deployment: Deployment, redis: Redis) {
    this.#deployment = deployment;
    this.#redis = redis;
  }

  async signIn(): Promise<Timed> {
    const answer = await this.call('users', '/sessions', credentials);
    if (answer.status !== 201) return answer;
    this.#token = (answer.body as { accessToken: string }).accessToken;
    this.#signedInAt = performance.now();
    return answer;
  }

  /** A GET, or with `body` a POST. */
  async call(service: string, path: string, body?: object): Promise<Timed> {
    const headers = { authorization: `Bearer ${this.#token}`, 'content-type': 'application/json' };
    const init = body ? { method: 'POST', headers, body: JSON.stringify(body) } : { headers };
    const startedAt = performance.now();
    const response = await fetch(`${this.#deployment.urls[service] ?? ''}${path}`, init);
    return { status: response.status, body: await response.json(), wallMs: performance.now() - startedAt };
  }

  /** One GET with the cache empty. It fails unless the whole answer comes. */
  async measure(service: string, path: string): Promise<Measured> {
    if (performance.now() - this.#signedInAt > tokenUseMs) await this.signIn();
    await this.#redis.flushall();
    const { server } = this.#deployment;
    await server.query('truncate performance_schema.events_statements_summary_by_digest');
    const answer = await this.call(service, path);
    if (answer.status !== 200 || 'unavailable' in (answer.body as object)) {
      throw new Error(`${path} gave ${answer.status}: ${JSON.stringify(answer.body).slice(-300)}`);
    }
    // This connection alone has no schema.
    const [[sums]] = await server.query<RowDataPacket[]>(`
      select sum(sum_cpu_time) / 1e9 as cpu, sum(sum_rows_examined) as examined
      from performance_schema.events_statements_summary_by_digest where schema_name is not null`);
    return { ...answer, path, serverCpuMs: Number(sums?.cpu), rowsExamined: Number(sums?.examined) };
  }
}
