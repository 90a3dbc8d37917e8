import type { Statement } from '../../model/statement.js';
import type { BoundSql } from '../../model/bound-sql.js';
import type { WantedSelect } from '../../map/row-pass.js';
import { selectValue } from './select-value.js';

export interface Rendering {
  readonly statement: Statement;
  readonly params: unknown;
  readonly bound: BoundSql;
}

/** One rendering of a select, and the properties that wait for its results. */
export class Load implements Rendering {
  /** Mapped, but their own nested selects may be outstanding until `complete`. */
  results: unknown[] = [];
  #isComplete = false;
  #waiting: WantedSelect[] | undefined;

  constructor(
    readonly statement: Statement,
    readonly params: unknown,
    readonly bound: BoundSql,
  ) {}

  get isComplete(): boolean {
    return this.#isComplete;
  }

  giveTo(wanted: WantedSelect): void {
    if (this.#isComplete) wanted.owner[wanted.name] = selectValue(wanted.plan, this.results);
    else if (this.#waiting) this.#waiting.push(wanted);
    else this.#waiting = [wanted];
  }

  complete(results: unknown[]): void {
    const waiting = this.#waiting ?? [];
    this.results = results;
    this.#isComplete = true;
    this.#waiting = undefined;
    for (const wanted of waiting) this.giveTo(wanted);
  }
}
