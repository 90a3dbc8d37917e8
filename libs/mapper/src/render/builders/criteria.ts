import { TybatisError } from '../../base/tybatis-error.js';
import { raw, RawSql } from '../../model/raw.js';

export type Property<Row> = keyof Row & string;

type Value<Row, Name extends keyof Row> = NonNullable<Row[Name]>;

/** Tells an Example the columns behind its properties. */
export interface ExampleOptions<Row> {
  /** The column of each property whose column is not its name in snake case. These are SQL, so they may be quoted. */
  readonly columns?: Readonly<Partial<Record<Property<Row>, string>>>;
  /** The properties with a type handler, for which the generated mapper reads a list such as `tagsCriteria`. */
  readonly withTypeHandler?: readonly Property<Row>[];
}

/** One condition, with the fields that a generated mapper reads. */
export interface Criterion {
  readonly condition: RawSql;
  readonly value: unknown;
  readonly secondValue: unknown;
  readonly noValue: boolean;
  readonly singleValue: boolean;
  readonly betweenValue: boolean;
  readonly listValue: boolean;
}

type Shape = 'none' | 'single' | 'between' | 'list';

function refuse(reason: string): never {
  throw new TybatisError('INVALID_ARGUMENT', reason);
}

function criterionOf(condition: RawSql, shape: Shape, [value, secondValue]: readonly unknown[]): Criterion {
  return {
    condition,
    value,
    secondValue,
    noValue: shape === 'none',
    singleValue: shape === 'single',
    betweenValue: shape === 'between',
    listValue: shape === 'list',
  };
}

/** Conditions that must all hold. */
export class Criteria<Row = Record<string, unknown>> {
  readonly criteria: Criterion[] = [];
  readonly #columns: ReadonlyMap<string, unknown>;
  readonly #handled: ReadonlyMap<string, Criterion[]>;

  constructor({ columns, withTypeHandler = [] }: ExampleOptions<Row>) {
    this.#columns = new Map(Object.entries(columns ?? {}));
    this.#handled = new Map(withTypeHandler.map((property) => [property, []]));
    for (const [property, list] of this.#handled) Object.assign(this, { [`${property}Criteria`]: list });
  }

  get allCriteria(): Criterion[] {
    return [this.criteria, ...this.#handled.values()].flat();
  }

  get valid(): boolean {
    return this.allCriteria.length > 0;
  }

  andIsNull(property: Property<Row>): this {
    return this.#add(property, 'is null', 'none');
  }

  andIsNotNull(property: Property<Row>): this {
    return this.#add(property, 'is not null', 'none');
  }

  andEqualTo<Name extends Property<Row>>(property: Name, value: Value<Row, Name>): this {
    return this.#add(property, '=', 'single', value);
  }

  andNotEqualTo<Name extends Property<Row>>(property: Name, value: Value<Row, Name>): this {
    return this.#add(property, '<>', 'single', value);
  }

  andGreaterThan<Name extends Property<Row>>(property: Name, value: Value<Row, Name>): this {
    return this.#add(property, '>', 'single', value);
  }

  andGreaterThanOrEqualTo<Name extends Property<Row>>(property: Name, value: Value<Row, Name>): this {
    return this.#add(property, '>=', 'single', value);
  }

  andLessThan<Name extends Property<Row>>(property: Name, value: Value<Row, Name>): this {
    return this.#add(property, '<', 'single', value);
  }

  andLessThanOrEqualTo<Name extends Property<Row>>(property: Name, value: Value<Row, Name>): this {
    return this.#add(property, '<=', 'single', value);
  }

  andLike(property: Property<Row>, pattern: string): this {
    return this.#add(property, 'like', 'single', pattern);
  }

  andNotLike(property: Property<Row>, pattern: string): this {
    return this.#add(property, 'not like', 'single', pattern);
  }

  /** An empty list matches no row. */
  andIn<Name extends Property<Row>>(
    property: Name,
    values: readonly Value<Row, Name>[] | ReadonlySet<Value<Row, Name>>,
  ): this {
    return this.#addList(property, 'in', values, '1 = 0');
  }

  /** An empty list matches every row. */
  andNotIn<Name extends Property<Row>>(
    property: Name,
    values: readonly Value<Row, Name>[] | ReadonlySet<Value<Row, Name>>,
  ): this {
    return this.#addList(property, 'not in', values, '1 = 1');
  }

  andBetween<Name extends Property<Row>>(property: Name, low: Value<Row, Name>, high: Value<Row, Name>): this {
    return this.#add(property, 'between', 'between', low, high);
  }

  andNotBetween<Name extends Property<Row>>(property: Name, low: Value<Row, Name>, high: Value<Row, Name>): this {
    return this.#add(property, 'not between', 'between', low, high);
  }

  /** SQL of your own. A value, if there is one, is bound after it: `andCondition(raw('length(name) >'), 3)`. */
  andCondition(condition: RawSql, ...value: [] | [value: unknown]): this {
    if (!(condition instanceof RawSql)) refuse('andCondition takes SQL wrapped in raw()');
    this.criteria.push(criterionOf(condition, value.length === 0 ? 'none' : 'single', value));
    return this;
  }

  #columnOf(property: string): string {
    const column = this.#columns.get(property);
    if (typeof column === 'string') return column;
    if (!/^[\p{L}_][\p{L}\p{N}_$]*(?:\.[\p{L}\p{N}_$]+)?$/u.test(property)) {
      refuse('a criterion needs the name of a property; give any other column in the option "columns"');
    }
    return property.replaceAll(/(?<=[a-z\d])[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
  }

  #add(property: string, operator: string, shape: Shape, ...values: unknown[]): this {
    const condition = raw(`${this.#columnOf(property)} ${operator}`);
    if (values.some((value) => value === null || value === undefined))
      refuse(`the value for ${property} is null; use andIsNull or andIsNotNull`);
    const list = (shape === 'none' ? undefined : this.#handled.get(property)) ?? this.criteria;
    list.push(criterionOf(condition, shape, values));
    return this;
  }

  #addList(property: string, operator: string, values: unknown, whenEmpty: string): this {
    if (!Array.isArray(values) && !(values instanceof Set))
      refuse(`the values for ${property} must be an array or a Set`);
    const items = [...(values as Iterable<unknown>)];
    return items.length === 0 ? this.andCondition(raw(whenEmpty)) : this.#add(property, operator, 'list', items);
  }
}
