import { shareClass } from '../../base/process-wide.js';
import { refuseUnknownOptions, requireOneOf } from '../../base/options.js';
import { TybatisError } from '../../base/tybatis-error.js';
import { RawSql } from '../../model/raw.js';
import { columnOf, Criteria, type ExampleOptions, type Property } from './criteria.js';

interface Sort {
  readonly property: string;
  readonly column: string;
  readonly direction: 'asc' | 'desc';
}

/** What `orderBy` makes: text for XML, and the properties for a table method, which knows their columns itself. */
export class SortList extends RawSql {
  constructor(readonly sorts: readonly Sort[]) {
    super(sorts.map(({ column, direction }) => `${column} ${direction}`).join(', '));
  }
}
shareClass(SortList, 'SortList');

/**
 * Groups of criteria, joined by OR. It is the filter of the table methods, and the parameter of the `...ByExample`
 * statements that MyBatis Generator writes.
 *
 * @example
 * const example = new Example<User>().orderBy('createdAt', 'desc');
 * example.or().andLikeIfPresent('name', form.name).andEqualToIfPresent('status', form.status);
 */
export class Example<Row = Record<string, unknown>> {
  /** The groups as generated XML reads them, with any `andAny` multiplied out. */
  declare readonly oredCriteria: Criteria<Row>[];
  /** Goes through `${}`: a sort list, or else `raw()`. */
  orderByClause: string | RawSql | null = null;
  distinct = false;
  readonly #options: ExampleOptions<Row>;
  #groups: Criteria<Row>[] = [];
  #allowsAllRows = false;

  constructor(options: ExampleOptions<Row> = {}) {
    refuseUnknownOptions(options, ['columns', 'withTypeHandler'], 'Example', 'INVALID_ARGUMENT');
    this.#options = options;
    // An own property, so that `{ ...example, limit }` keeps the conditions.
    Object.defineProperty(this, 'oredCriteria', {
      enumerable: true,
      configurable: true,
      get: () => {
        const flat = this.#groups.flatMap((group) => group.flattened());
        return flat.every((group, at) => group === this.#groups[at]) ? this.#groups : flat;
      },
      set: (groups: Criteria<Row>[]) => (this.#groups = groups),
    });
  }

  /** @internal As they were written. */
  get groups(): readonly Criteria<Row>[] {
    return this.#groups;
  }

  /** @internal */
  get allowsAllRows(): boolean {
    return this.#allowsAllRows;
  }

  /** As in Java, the new group joins the example only if it is the first. Pass a later one to `or`. */
  createCriteria(): Criteria<Row> {
    return this.#groups.length === 0 ? this.or() : new Criteria(this.#options);
  }

  /** Adds a group, and gives it. A row matches if it meets all the conditions of any group that has some. */
  or(criteria = new Criteria(this.#options)): Criteria<Row> {
    this.#groups.push(criteria);
    return criteria;
  }

  /** Sorts by a property, after those of earlier calls. Both arguments are checked, so they may come from a user. */
  orderBy(property: Property<Row>, direction: 'asc' | 'desc' = 'asc'): this {
    requireOneOf(direction, ['asc', 'desc'], 'the direction');
    const earlier = this.orderByClause ?? new SortList([]);
    if (!(earlier instanceof SortList))
      throw new TybatisError('INVALID_ARGUMENT', 'orderBy cannot add to the text of setOrderByClause');
    const sort = { property, column: columnOf(this.#options, property), direction };
    return this.setOrderByClause(new SortList([...earlier.sorts, sort]));
  }

  /** Replaces the order with a list of columns, or with `raw()`. */
  setOrderByClause(clause: string | RawSql | null): this {
    this.orderByClause = clause;
    return this;
  }

  /** Has generated XML select distinct rows. */
  setDistinct(distinct: boolean): this {
    this.distinct = distinct;
    return this;
  }

  /** Lets the table methods `update` and `delete` run even if this Example has no condition. */
  allowAllRows(): this {
    this.#allowsAllRows = true;
    return this;
  }

  /** Makes it as new. */
  clear(): this {
    this.#groups.length = 0;
    this.#allowsAllRows = false;
    return this.setOrderByClause(null).setDistinct(false);
  }
}
shareClass(Example, 'Example');
