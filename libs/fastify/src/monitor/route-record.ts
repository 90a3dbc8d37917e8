import { PerStatement } from '../per-statement.js';
import { clientLeft } from '../watch-requests.js';
import { Latencies } from './latencies.js';
import type { RouteReport } from './report.js';

/** What some requests did with one statement. */
export interface StatementUse {
  readonly id: string;
  calls: number;
  errors: number;
  cacheHits: number;
  totalMs: number;
}

/** The statements that some requests ran, by datasource. */
export class StatementUses {
  readonly #byDataSource = new Map<string, PerStatement<StatementUse>>();

  of(dataSource: string, statement: string): StatementUse {
    const uses =
      this.#byDataSource.get(dataSource) ??
      new PerStatement((id) => ({ id, calls: 0, errors: 0, cacheHits: 0, totalMs: 0 }));
    this.#byDataSource.set(dataSource, uses);
    return uses.get(statement);
  }

  list(): RouteReport['statements'] {
    return [...this.#byDataSource].flatMap(([dataSource, uses]) =>
      uses.values().map((use) => ({ dataSource, ...use })),
    );
  }
}

/** One route's statistics. */
export class RouteRecord {
  /** How many more requests may be followed before the next sample. */
  followable: number;
  readonly #route: string;
  readonly #latencies = new Latencies();
  readonly #uses = new StatementUses();
  readonly #outcomes = { errors: 0, refusals: 0, abandoned: 0 };
  #followed = 0;

  constructor(route: string, followable: number) {
    this.#route = route;
    this.followable = followable;
  }

  addRequest(status: number, durationMs: number): void {
    this.#latencies.add(durationMs);
    if (status < 400) return;
    this.#outcomes[status === clientLeft ? 'abandoned' : status < 500 ? 'refusals' : 'errors'] += 1;
  }

  /** Takes the statements of one request that has ended. */
  addFollowed(uses: StatementUses): void {
    this.#followed += 1;
    for (const use of uses.list()) {
      const sum = this.#uses.of(use.dataSource, use.id);
      for (const key of ['calls', 'errors', 'cacheHits', 'totalMs'] as const) sum[key] += use[key];
    }
  }

  report(): RouteReport {
    return {
      route: this.#route,
      requests: this.#latencies.count,
      ...this.#outcomes,
      ...this.#latencies.times(),
      followed: this.#followed,
      statements: this.#uses.list(),
    };
  }
}
