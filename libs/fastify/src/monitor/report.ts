// What /monitor/data answers. The page's code is checked against it too, so it imports nothing of Node or the mapper.

export interface Times {
  readonly totalMs: number;
  readonly p50Ms: number | null;
  readonly p95Ms: number | null;
  readonly p99Ms: number | null;
  readonly maxMs: number | null;
}

export interface Figures extends Times {
  readonly calls: number;
  readonly errors: number;
  readonly rows: number;
  /** From 0 to 1; null when the cache was never asked. */
  readonly hitRate: number | null;
  readonly cacheLookups: number;
}

export interface StatementReport extends Figures {
  readonly id: string;
  readonly sql: string | null;
  /** An error's code. */
  readonly lastError: string | null;
  /** The database's own code for it, such as `ER_NO_SUCH_TABLE`. */
  readonly lastErrorCause: string | null;
  readonly lastErrorAt: number | null;
  readonly recentCalls: readonly number[];
}

export interface SlowStatement {
  readonly at: number;
  readonly id: string;
  readonly sql: string;
  readonly durationMs: number;
  readonly rows: number;
  /** An error's code. */
  readonly error: string | null;
}

export interface PoolReport {
  readonly name: string;
  readonly limit: number;
  readonly inUse: number;
  readonly idle: number;
  readonly waiting: number;
  /** Since the start. */
  readonly peakInUse: number;
  readonly peakWaiting: number;
}

/** What happened since the sample before, with the most connections that were in use and calls that waited. */
export type Sample = Pick<Figures, 'calls' | 'p95Ms' | 'hitRate'> & Pick<PoolReport, 'inUse' | 'waiting'>;

export interface DataSourceReport extends Figures {
  readonly name: string;
  readonly isCacheAvailable: boolean;
  readonly pools: readonly PoolReport[];
  readonly samples: readonly Sample[];
  /** What the next sample has so far. */
  readonly unfinishedSample: Sample;
  readonly statements: readonly StatementReport[];
  readonly slow: readonly SlowStatement[];
}

export interface RouteStatement extends Pick<Figures, 'calls' | 'errors' | 'totalMs'> {
  readonly dataSource: string;
  readonly id: string;
  readonly cacheHits: number;
}

export interface RouteReport extends Times {
  /** Such as `GET /orders/:id`. */
  readonly route: string;
  readonly requests: number;
  /** Answered with 5xx. */
  readonly errors: number;
  /** Answered with 4xx. */
  readonly refusals: number;
  /** The client left before the answer. */
  readonly abandoned: number;
  /** The number of requests that `statements` sums up. */
  readonly followed: number;
  readonly statements: readonly RouteStatement[];
}

export interface Report {
  readonly since: number;
  readonly slowMs: number;
  readonly sampleSeconds: number;
  readonly keptSamples: number;
  readonly routes: readonly RouteReport[];
  readonly dataSources: readonly DataSourceReport[];
}
