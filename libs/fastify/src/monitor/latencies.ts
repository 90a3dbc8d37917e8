import { createHistogram } from 'node:perf_hooks';
import type { Times } from './report.js';

const hourInMicroseconds = 3_600_000_000;

/** Durations in fixed memory. Percentiles are right to within 1%. */
export class Latencies {
  readonly #microseconds = createHistogram({ highest: hourInMicroseconds, figures: 2 });
  #count = 0;
  #totalMs = 0;
  #maxMs = 0;

  get count(): number {
    return this.#count;
  }

  add(durationMs: number): void {
    this.#count += 1;
    this.#totalMs += durationMs;
    this.#maxMs = Math.max(this.#maxMs, durationMs);
    this.#microseconds.record(Math.min(Math.max(Math.round(durationMs * 1000), 1), hourInMicroseconds));
  }

  times(): Times {
    return {
      totalMs: this.#totalMs,
      p50Ms: this.#percentileMs(50),
      p95Ms: this.#percentileMs(95),
      p99Ms: this.#percentileMs(99),
      maxMs: this.#count === 0 ? null : this.#maxMs,
    };
  }

  #percentileMs(percent: number): number | null {
    // The histogram rounds up, which could put a percentile above the maximum.
    return this.#count === 0 ? null : Math.min(this.#microseconds.percentile(percent) / 1000, this.#maxMs);
  }
}
