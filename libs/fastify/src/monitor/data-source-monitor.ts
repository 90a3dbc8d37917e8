import type { AnySessionFactory, CacheEvent, Observer, StatementEvent, TybatisError } from 'tybatis';
import { maskSql } from '../mask-sql.js';
import { PerStatement, statementName } from '../per-statement.js';
import { PoolPeaks } from './pool-peaks.js';
import { Recent } from './recent.js';
import type { DataSourceReport, Sample, SlowStatement, StatementReport } from './report.js';
import { Tally } from './tally.js';

export const keptSamples = 60;
const keptSlowStatements = 50;

interface StatementRecord {
  readonly id: string;
  readonly tally: Tally;
  readonly recentCalls: Recent<number>;
  sampledCalls: number;
  sql: string | null;
  failure: Failure;
}

type Failure = Pick<StatementReport, 'lastError' | 'lastErrorCause' | 'lastErrorAt'>;

/** Codes only, since a database's message can quote a value. */
function failureOf({ code, cause }: TybatisError): Failure {
  const own = (cause as { code?: unknown } | null | undefined)?.code;
  const lastErrorCause = typeof own === 'string' && /^[A-Z\d_]{1,64}$/.test(own) ? own : null;
  return { lastError: code, lastErrorCause, lastErrorAt: Date.now() };
}

/** One datasource's statistics. It keeps SQL only masked, and of errors only their codes. */
export class DataSourceMonitor implements Observer {
  readonly poolPeaks = new PoolPeaks();
  readonly #factory: AnySessionFactory;
  readonly #slowMs: number;
  readonly #total = new Tally();
  #sinceSample = new Tally();
  readonly #samples = new Recent<Sample>(keptSamples);
  readonly #slow = new Recent<SlowStatement>(keptSlowStatements);
  readonly #statements = new PerStatement<StatementRecord>((id) => ({
    id,
    tally: new Tally(),
    recentCalls: new Recent(keptSamples),
    sampledCalls: 0,
    sql: null,
    failure: { lastError: null, lastErrorCause: null, lastErrorAt: null },
  }));

  constructor(factory: AnySessionFactory, slowMs: number) {
    this.#factory = factory;
    this.#slowMs = slowMs;
  }

  onStatement(event: StatementEvent): void {
    const { sql, durationMs, rows } = event;
    const id = statementName(event);
    const { sqlDialect } = this.#factory;
    const error = event.error?.code ?? null;
    const record = this.#statements.get(id);
    record.sql ??= maskSql(sql, sqlDialect);
    if (event.error) record.failure = failureOf(event.error);
    record.tally.addStatement(event);
    this.#total.addStatement(event);
    this.#sinceSample.addStatement(event);
    if (durationMs >= this.#slowMs)
      this.#slow.add({ at: Date.now(), id, sql: maskSql(sql, sqlDialect), durationMs, rows, error });
  }

  onCache({ statement, hit }: CacheEvent): void {
    this.#statements.get(statement).tally.addLookup(hit);
    this.#total.addLookup(hit);
    this.#sinceSample.addLookup(hit);
  }

  /** Adds a point to the charts. */
  sample(): void {
    this.#samples.add(this.#unfinishedSample());
    this.poolPeaks.restart(this.#factory.poolStats());
    this.#sinceSample = new Tally();
    for (const record of this.#statements.values()) {
      record.recentCalls.add(record.tally.calls - record.sampledCalls);
      record.sampledCalls = record.tally.calls;
    }
  }

  async report(): Promise<DataSourceReport> {
    return {
      name: this.#factory.name,
      isCacheAvailable: await this.#factory.cache.isAvailable(),
      ...this.#total.figures(),
      pools: this.#factory.poolStats().map((pool, index) => ({ ...pool, ...this.poolPeaks.sinceStart(index) })),
      samples: this.#samples.items,
      unfinishedSample: this.#unfinishedSample(),
      statements: this.#statements.values().map(({ id, sql, failure, tally, recentCalls }) => ({
        id,
        sql,
        ...failure,
        ...tally.figures(),
        recentCalls: recentCalls.items,
      })),
      slow: this.#slow.items,
    };
  }

  #unfinishedSample(): Sample {
    const { calls, p95Ms, hitRate } = this.#sinceSample.figures();
    return { calls, p95Ms, hitRate, ...this.poolPeaks.sinceSample };
  }
}
