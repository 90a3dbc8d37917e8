import type { StatementEvent } from 'tybatis';
import { Latencies } from './latencies.js';
import type { Figures } from './report.js';

/** The counts and latencies of some statements. */
export class Tally {
  readonly #latencies = new Latencies();
  #errors = 0;
  #rows = 0;
  #hits = 0;
  #lookups = 0;

  get calls(): number {
    return this.#latencies.count;
  }

  addStatement({ durationMs, rows, error }: StatementEvent): void {
    if (error) this.#errors += 1;
    this.#rows += rows;
    this.#latencies.add(durationMs);
  }

  addLookup(hit: boolean): void {
    this.#lookups += 1;
    if (hit) this.#hits += 1;
  }

  figures(): Figures {
    return {
      calls: this.calls,
      errors: this.#errors,
      rows: this.#rows,
      ...this.#latencies.times(),
      hitRate: this.#lookups === 0 ? null : this.#hits / this.#lookups,
      cacheLookups: this.#lookups,
    };
  }
}
