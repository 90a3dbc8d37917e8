import { createHistogram } from 'node:perf_hooks';
import type { StatementEvent } from 'tybatis';
import type { Figures } from './report.js';

const hourInMicroseconds = 3_600_000_000;

/** Counts and latencies in fixed memory. Percentiles are right to within 1%. */
export class Tally {
  readonly #microseconds = createHistogram({ highest: hourInMicroseconds, figures: 2 });
  #calls = 0;
  #errors = 0;
  #rows = 0;
  #totalMs = 0;
  #maxMs = 0;
  #hits = 0;
  #lookups = 0;

  get calls(): number {
    return this.#calls;
  }

  addStatement({ durationMs, rows, error }: StatementEvent): void {
    this.#calls += 1;
    if (error) this.#errors += 1;
    this.#rows += rows;
    this.#totalMs += durationMs;
    this.#maxMs = Math.max(this.#maxMs, durationMs);
    this.#microseconds.record(Math.min(Math.max(Math.round(durationMs * 1000), 1), hourInMicroseconds));
  }

  addLookup(hit: boolean): void {
    this.#lookups += 1;
    if (hit) this.#hits += 1;
  }

  figures(): Figures {
    return {
      calls: this.#calls,
      errors: this.#errors,
      rows: this.#rows,
      totalMs: this.#totalMs,
      p50Ms: this.#percentileMs(50),
      p95Ms: this.#percentileMs(95),
      p99Ms: this.#percentileMs(99),
      maxMs: this.#calls === 0 ? null : this.#maxMs,
      hitRate: this.#lookups === 0 ? null : this.#hits / this.#lookups,
      cacheLookups: this.#lookups,
    };
  }

  #percentileMs(percent: number): number | null {
    // The histogram rounds up, which could put a percentile above the maximum.
    return this.#calls === 0 ? null : Math.min(this.#microseconds.percentile(percent) / 1000, this.#maxMs);
  }
}
