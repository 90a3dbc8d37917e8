import type { ResultSet, SqlValue } from '../../driver/driver.js';
import type { BoundSql } from '../../model/bound-sql.js';
import type { Statement } from '../../model/statement.js';
import type { KnownSelect } from '../../sql/known/known-select.js';
import { placeholder, sql, type Fragment } from '../../sql/select-fragment.js';
import type { SelectShape } from '../../sql/select-shape.js';
import type { Sender } from '../nested/select-host.js';

/** Which results a page holds, counted from 0. */
export interface PageRange {
  readonly offset: number;
  readonly size: number;
}

/** The rows of one page, and the number of results on all pages. Without that number, they are all the rows. */
export interface PageRows {
  readonly found: ResultSet;
  readonly total: number | undefined;
}

/** The name of a column of a derived table. A label could repeat, or be no valid name. */
export function columnName(index: number): string {
  return `tybatis_${index}`;
}

/** One rendering that is being paged. It sends the statements that are derived from it. */
export class PageQuery {
  readonly #host: Sender;
  readonly #values: SqlValue[];

  constructor(
    readonly select: KnownSelect,
    readonly range: PageRange,
    readonly statement: Statement,
    bound: BoundSql,
    host: Sender,
  ) {
    this.#host = host;
    this.#values = [...bound.values];
  }

  get shape(): SelectShape {
    return this.select.shape;
  }

  bind(value: SqlValue): Fragment {
    return placeholder(this.#values.push(value) - 1);
  }

  /** How a derived statement starts: the WITH clause, SELECT, and the hints. */
  opening(withClause = this.shape.text(this.shape.prefix)): Fragment {
    const { hints } = this.select;
    return sql`${withClause} select${hints && ` ${hints}`}`;
  }

  /** The clause that cuts this page out of a list. */
  limit(): Fragment {
    return sql`limit ${this.bind(this.range.size)} offset ${this.bind(this.range.offset)}`;
  }

  /** Reads the rows of the page. */
  rows(query: Fragment): Promise<ResultSet> {
    return this.#send(query, undefined);
  }

  /** Sends a query that leads to the keys of the page. */
  send(query: Fragment): Promise<ResultSet> {
    return this.#send(query, 'keys');
  }

  async #send(query: Fragment, step: BoundSql['step']): Promise<ResultSet> {
    const values = query.slots.map((slot) => this.#values[slot] ?? null);
    const bound = { sql: query.sql.trim(), values, outputs: undefined, isTentative: true, step };
    const { resultSets } = await this.#host.send(this.statement, bound);
    return resultSets[0] ?? { columns: [], rows: [] };
  }

  /** The one row of a query that counts. NULL, the maximum of nothing, is 0. */
  async count(query: Fragment): Promise<number[]> {
    return (await this.#send(query, 'count')).rows[0]?.map(Number) ?? [];
  }
}
