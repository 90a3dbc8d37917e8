// What /monitor/data answers. The page's code is checked against it too, so it imports nothing of Node or the mapper.

export interface Figures {
  readonly calls: number;
  readonly errors: number;
  readonly rows: number;
  readonly totalMs: number;
  readonly p50Ms: number | null;
  readonly p95Ms: number | null;
  readonly p99Ms: number | null;
  readonly maxMs: number | null;
  /** From 0 to 1; null when the cache was never asked. */
  readonly hitRate: number | null;
  readonly cacheLookups: number;
}

export interface StatementReport extends Figures {
  readonly id: string;
  readonly sql: string | null;
  /** An error's code. */
  readonly lastError: string | null;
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
}

/** What happened since the sample before, and the connections in use at its end. */
export type Sample = Pick<Figures, 'calls' | 'p95Ms' | 'hitRate'> & { readonly inUse: number };

export interface DataSourceReport extends Figures {
  readonly name: string;
  readonly isCacheAvailable: boolean;
  readonly pools: readonly PoolReport[];
  readonly samples: readonly Sample[];
  readonly statements: readonly StatementReport[];
  readonly slow: readonly SlowStatement[];
}

export interface Report {
  readonly since: number;
  readonly slowMs: number;
  readonly sampleSeconds: number;
  readonly keptSamples: number;
  readonly dataSources: readonly DataSourceReport[];
}
