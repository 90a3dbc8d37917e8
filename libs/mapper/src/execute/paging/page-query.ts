import type { ResultSet, SqlValue } from '../../driver/driver.js';
import type { Statement } from '../../model/statement.js';
import type { SelectHost } from '../nested/select-host.js';
import type { BoundSql } from '../../model/bound-sql.js';
import { placeholder, sql, type Fragment } from '../../sql/select-fragment.js';
import type { SelectShape } from '../../sql/select-shape.js';

/** The rows of one page, and the number of results on all pages. */
export interface PageRows {
  readonly found: ResultSet;
  readonly total: number;
}

/** One rendering that is being paged. It sends the statements that are derived from it. */
export class PageQuery {
  readonly #statement: Statement;
  readonly #isOneOff: boolean;
  readonly #host: SelectHost;
  readonly #values: SqlValue[];

  constructor(
    readonly shape: SelectShape,
    readonly offset: number,
    readonly size: number,
    statement: Statement,
    bound: BoundSql,
    host: SelectHost,
  ) {
    this.#statement = statement;
    this.#isOneOff = bound.isOneOff;
    this.#host = host;
    this.#values = [...bound.values];
  }

  bind(value: SqlValue): Fragment {
    return placeholder(this.#values.push(value) - 1);
  }

  /** The clause that cuts this page out of a list. */
  limit(): Fragment {
    return sql`limit ${this.bind(this.size)} offset ${this.bind(this.offset)}`;
  }

  async send(query: Fragment, isOneOff = this.#isOneOff): Promise<ResultSet> {
    const values = query.slots.map((slot) => this.#values[slot] ?? null);
    const bound = { sql: query.sql.trim(), values, isOneOff, outputs: undefined };
    const { resultSets } = await this.#host.send(this.#statement, bound);
    return resultSets[0] ?? { columns: [], rows: [] };
  }

  /**
   * The one row of a query that counts. NULL, the sum of nothing, is 0. It is never prepared: when MariaDB 10.11 runs a
   * prepared count again after another statement has read the table, it scans the table instead of the index.
   */
  async count(query: Fragment): Promise<number[]> {
    return (await this.send(query, true)).rows[0]?.map(Number) ?? [];
  }
}
