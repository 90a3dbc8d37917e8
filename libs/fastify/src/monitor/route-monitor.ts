import { AsyncLocalStorage } from 'node:async_hooks';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { CacheEvent, Observer, StatementEvent } from 'tybatis';
import { statementName } from '../per-statement.js';
import { unmatchedRoute, type RequestListener } from '../watch-requests.js';
import type { RouteReport } from './report.js';
import { RouteRecord, StatementUses } from './route-record.js';

const followedPerSample = 20;

/**
 * The statistics of each route. Every request is counted and timed. To learn its statements, a request must be followed
 * through its async calls, which slows every promise of the process meanwhile. So only the first few requests of each
 * route are followed after each sample, and the following is switched off between them.
 */
export class RouteMonitor implements Observer {
  readonly #byRoute = new Map<string, Map<string, RouteRecord>>();
  readonly #current = new AsyncLocalStorage<StatementUses>();
  readonly #ignored: readonly string[];
  #following = 0;

  /** `ignored` are the patterns of routes that are left out. */
  constructor(ignored: readonly string[]) {
    this.#ignored = ignored;
  }

  /** An `onRequest` hook. */
  readonly follow = (
    { method, routeOptions: { url } }: FastifyRequest,
    { raw }: FastifyReply,
    done: () => void,
  ): void => {
    const record = this.#recordOf(method, url ?? unmatchedRoute);
    // The response of a pipelined request has no socket yet, and never closes if the connection does first.
    if (record === undefined || record.followable === 0 || raw.socket?.destroyed !== false) {
      done();
      return;
    }
    record.followable -= 1;
    this.#following += 1;
    const uses = new StatementUses();
    raw.on('close', () => {
      record.addFollowed(uses);
      if ((this.#following -= 1) === 0) this.#current.disable();
    });
    this.#current.run(uses, done);
  };

  readonly onRequestEnd: RequestListener = (method, route, status, durationMs) => {
    this.#recordOf(method, route)?.addRequest(status, durationMs);
  };

  onStatement(event: StatementEvent): void {
    const use = this.#current.getStore()?.of(event.dataSource, statementName(event));
    if (use === undefined) return;
    use.calls += 1;
    use.totalMs += event.durationMs;
    if (event.error) use.errors += 1;
  }

  onCache({ dataSource, statement, hit }: CacheEvent): void {
    const use = hit ? this.#current.getStore()?.of(dataSource, statement) : undefined;
    if (use) use.cacheHits += 1;
  }

  sample(): void {
    for (const record of this.#records()) record.followable = followedPerSample;
  }

  report(): RouteReport[] {
    return this.#records().map((record) => record.report());
  }

  #records(): RouteRecord[] {
    return [...this.#byRoute.values()].flatMap((byMethod) => [...byMethod.values()]);
  }

  #recordOf(method: string, route: string): RouteRecord | undefined {
    const known = this.#byRoute.get(route)?.get(method);
    if (known !== undefined || this.#ignored.includes(route)) return known;
    const record = new RouteRecord(`${method} ${route}`, followedPerSample);
    this.#byRoute.set(route, (this.#byRoute.get(route) ?? new Map<string, RouteRecord>()).set(method, record));
    return record;
  }
}
