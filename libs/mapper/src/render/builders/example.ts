import { refuseUnknownOptions } from '../../base/options.js';
import type { RawSql } from '../../model/raw.js';
import { Criteria, type ExampleOptions } from './criteria.js';

/** The parameter of the `...ByExample` statements that MyBatis Generator writes: groups of criteria, joined by OR. */
export class Example<Row = Record<string, unknown>> {
  readonly oredCriteria: Criteria<Row>[] = [];
  /** Goes through `${}`: a sort list, or else `raw()`. */
  orderByClause: string | RawSql | null = null;
  distinct = false;
  readonly #options: ExampleOptions<Row>;

  constructor(options: ExampleOptions<Row> = {}) {
    refuseUnknownOptions(options, ['columns', 'withTypeHandler'], 'Example', 'INVALID_ARGUMENT');
    this.#options = options;
  }

  /** As in Java, the new group joins the example only if it is the first. Pass a later one to `or`. */
  createCriteria(): Criteria<Row> {
    return this.oredCriteria.length === 0 ? this.or() : new Criteria(this.#options);
  }

  or(criteria = new Criteria(this.#options)): Criteria<Row> {
    this.oredCriteria.push(criteria);
    return criteria;
  }

  setOrderByClause(clause: string | RawSql | null): this {
    this.orderByClause = clause;
    return this;
  }

  setDistinct(distinct: boolean): this {
    this.distinct = distinct;
    return this;
  }

  clear(): this {
    this.oredCriteria.length = 0;
    return this.setOrderByClause(null).setDistinct(false);
  }
}
