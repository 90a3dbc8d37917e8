import type { AnySessionFactory, CacheEvent, ErrorCode, Observer, StatementEvent } from 'tybatis';
import { maskSql } from '../mask-sql.js';
import { PerStatement } from '../per-statement.js';
import { Recent } from './recent.js';
import type { DataSourceReport, Sample, SlowStatement } from './report.js';
import { Tally } from './tally.js';

export const keptSamples = 60;
const keptSlowStatements = 50;

interface StatementRecord {
  readonly id: string;
  readonly tally: Tally;
  readonly recentCalls: Recent<number>;
  sampledCalls: number;
  sql: string | null;
  lastError: ErrorCode | null;
}

/** One datasource's statistics. It keeps SQL only masked, and of errors only their codes. */
export class DataSourceMonitor implements Observer {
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
    lastError: null,
  }));

  constructor(factory: AnySessionFactory, slowMs: number) {
    this.#factory = factory;
    this.#slowMs = slowMs;
  }

  onStatement(event: StatementEvent): void {
    const { statement: id, sql, durationMs, rows } = event;
    const { sqlDialect } = this.#factory;
    const error = event.error?.code ?? null;
    const record = this.#statements.get(id);
    record.sql ??= maskSql(sql, sqlDialect);
    record.lastError = error ?? record.lastError;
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
    const { calls, p95Ms, hitRate } = this.#sinceSample.figures();
    const inUse = this.#factory.poolStats().reduce((sum, pool) => sum + pool.inUse, 0);
    this.#samples.add({ calls, p95Ms, hitRate, inUse });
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
      pools: this.#factory.poolStats(),
      samples: this.#samples.items,
      statements: this.#statements.values().map(({ id, sql, lastError, tally, recentCalls }) => ({
        id,
        sql,
        lastError,
        ...tally.figures(),
        recentCalls: recentCalls.items,
      })),
      slow: this.#slow.items,
    };
  }
}
