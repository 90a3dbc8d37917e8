import type { Statement } from '../../model/statement.js';
import { boundKey } from '../../model/bound-key.js';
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

function valuesKey({ values }: BoundSql): number | string {
  const first = values[0];
  return values.length === 1 && typeof first === 'number' ? first : boundKey('', { sql: '', values });
}

/** Finds loads by their renderings. One key for each would copy and hash the SQL once for every parent. */
export class LoadTable {
  readonly #loads = new Map<Statement, Map<string, Map<number | string, Load>>>();

  get(statement: Statement, bound: BoundSql): Load | undefined {
    return this.#loads.get(statement)?.get(bound.sql)?.get(valuesKey(bound));
  }

  add(load: Load): void {
    const { statement, bound } = load;
    let bySql = this.#loads.get(statement);
    if (!bySql) this.#loads.set(statement, (bySql = new Map<string, Map<number | string, Load>>()));
    let byValues = bySql.get(bound.sql);
    if (!byValues) bySql.set(bound.sql, (byValues = new Map<number | string, Load>()));
    byValues.set(valuesKey(bound), load);
  }

  *all(): Generator<Load> {
    for (const bySql of this.#loads.values()) for (const byValues of bySql.values()) yield* byValues.values();
  }
}
