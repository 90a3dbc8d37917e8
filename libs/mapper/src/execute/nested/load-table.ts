import type { Statement } from '../../model/statement.js';
import { boundKey } from '../../model/bound-key.js';
import type { BoundSql } from '../../model/bound-sql.js';
import type { Load } from './load.js';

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
