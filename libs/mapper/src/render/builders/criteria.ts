import { TybatisError } from '../../base/tybatis-error.js';
import { raw, RawSql } from '../../model/raw.js';
import { AnyOf, criterionOf, everyRow, noRow, type Criterion, type Shape } from './criterion.js';

export type Property<Row> = keyof Row & string;

type Value<Row, Name extends keyof Row> = NonNullable<Row[Name]>;

/** Tells an Example the columns behind its properties. */
export interface ExampleOptions<Row> {
  /** The column of each property whose column is not its name in snake case. These are SQL, so they may be quoted. */
  readonly columns?: Readonly<Partial<Record<Property<Row>, string>>>;
  /** The properties with a type handler, for which the generated mapper reads a list such as `tagsCriteria`. */
  readonly withTypeHandler?: readonly Property<Row>[];
}

type Values<Row, Name extends keyof Row> = readonly Value<Row, Name>[] | ReadonlySet<Value<Row, Name>>;

/** What a form gives for a field that was left empty. */
type Absent = undefined | null | '';

/** Adds conditions to a group. */
type Fill<Row> = (group: Criteria<Row>) => unknown;

/** `andAny` multiplies the flat groups that XML is given. */
const mostFlatGroups = 1000;

function refuse(reason: string): never {
  throw new TybatisError('INVALID_ARGUMENT', reason);
}

function isPresent<Given>(value: Given | Absent): value is Given {
  return value !== undefined && value !== null && value !== '';
}

function hasItems<Given>(values: Given | Absent): values is Given {
  const size = values instanceof Set ? values.size : Array.isArray(values) ? values.length : undefined;
  return isPresent(values) && size !== 0;
}

/** The column that XML is given for a property. */
export function columnOf<Row>({ columns = {} as never }: ExampleOptions<Row>, property: Property<Row>): string {
  const column = Object.hasOwn(columns, property) ? columns[property] : undefined;
  if (typeof column === 'string') return column;
  if (!/^[\p{L}_][\p{L}\p{N}_$]*(?:\.[\p{L}\p{N}_$]+)?$/u.test(property)) {
    refuse('a criterion needs the name of a property; give any other column in the option "columns"');
  }
  return property.replaceAll(/(?<=[a-z\d])[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
}

/** The groups as lists with no `andAny` in them: `a and (b or c)` becomes `a and b`, and `a and c`. */
function flatLists(groups: readonly Pick<Criteria, 'allCriteria'>[]): Criterion[][] {
  return groups.flatMap(({ allCriteria }) =>
    allCriteria.reduce<Criterion[][]>(
      (lists, criterion) => {
        const choices = criterion instanceof AnyOf ? flatLists(criterion.groups) : [[criterion]];
        if (lists.length * choices.length > mostFlatGroups) {
          const reason = `for XML, the andAny groups of this Example would become over ${mostFlatGroups} flat ones`;
          throw new TybatisError('LIMIT_EXCEEDED', reason);
        }
        return lists.flatMap((list) => choices.map((choice) => [...list, ...choice]));
      },
      [[]],
    ),
  );
}

/**
 * Conditions that must all hold. Each `...IfPresent` form adds nothing when its value is undefined, null or `''`.
 *
 * @example
 * example.or().andLikeIfPresent('body', pattern).andAny((c) => c.andEqualTo('id', 1), (c) => c.andIsNull('owner'));
 */
export class Criteria<Row = Record<string, unknown>> {
  readonly criteria: Criterion[] = [];
  readonly #options: ExampleOptions<Row>;
  readonly #handled: ReadonlyMap<string, Criterion[]>;

  constructor(options: ExampleOptions<Row>) {
    const { withTypeHandler = [] } = options;
    this.#options = options;
    this.#handled = new Map(withTypeHandler.map((property) => [property, []]));
    for (const [property, list] of this.#handled) Object.assign(this, { [`${property}Criteria`]: list });
  }

  get allCriteria(): Criterion[] {
    return [this.criteria, ...this.#handled.values()].flat();
  }

  get valid(): boolean {
    return this.allCriteria.length > 0;
  }

  /** Adds `column is null`. Use it in place of `andEqualTo`, which refuses null. */
  andIsNull(property: Property<Row>): this {
    return this.#add(property, 'is null', 'none');
  }

  /** Adds `column is not null`. */
  andIsNotNull(property: Property<Row>): this {
    return this.#add(property, 'is not null', 'none');
  }

  /** Adds `column = value`. A null or undefined value is refused, here and in the other comparisons. */
  andEqualTo<Name extends Property<Row>>(property: Name, value: Value<Row, Name>): this {
    return this.#add(property, '=', 'single', value);
  }

  /** Adds `column <> value`, which no row meets whose column is NULL. */
  andNotEqualTo<Name extends Property<Row>>(property: Name, value: Value<Row, Name>): this {
    return this.#add(property, '<>', 'single', value);
  }

  /** Adds `column > value`. */
  andGreaterThan<Name extends Property<Row>>(property: Name, value: Value<Row, Name>): this {
    return this.#add(property, '>', 'single', value);
  }

  /** Adds `column >= value`. */
  andGreaterThanOrEqualTo<Name extends Property<Row>>(property: Name, value: Value<Row, Name>): this {
    return this.#add(property, '>=', 'single', value);
  }

  /** Adds `column < value`. */
  andLessThan<Name extends Property<Row>>(property: Name, value: Value<Row, Name>): this {
    return this.#add(property, '<', 'single', value);
  }

  /** Adds `column <= value`. */
  andLessThanOrEqualTo<Name extends Property<Row>>(property: Name, value: Value<Row, Name>): this {
    return this.#add(property, '<=', 'single', value);
  }

  /** Adds `column like pattern`. The pattern is bound as it is, so `%` and `_` in it are wildcards. */
  andLike(property: Property<Row>, pattern: string): this {
    return this.#add(property, 'like', 'single', pattern);
  }

  /** Adds `column not like pattern`, which no row meets whose column is NULL. */
  andNotLike(property: Property<Row>, pattern: string): this {
    return this.#add(property, 'not like', 'single', pattern);
  }

  /** An empty list matches no row. */
  andIn<Name extends Property<Row>>(property: Name, values: Values<Row, Name>): this {
    return this.#addList(property, 'in', values, noRow);
  }

  /** An empty list matches every row. */
  andNotIn<Name extends Property<Row>>(property: Name, values: Values<Row, Name>): this {
    return this.#addList(property, 'not in', values, everyRow);
  }

  /** Adds `column between low and high`. Both ends are in the range. */
  andBetween<Name extends Property<Row>>(property: Name, low: Value<Row, Name>, high: Value<Row, Name>): this {
    return this.#add(property, 'between', 'between', low, high);
  }

  /** Adds `column not between low and high`. A row at either end does not match. */
  andNotBetween<Name extends Property<Row>>(property: Name, low: Value<Row, Name>, high: Value<Row, Name>): this {
    return this.#add(property, 'not between', 'between', low, high);
  }

  /** SQL of your own. A value, if there is one, is bound after it: `andCondition(raw('length(name) >'), 3)`. */
  andCondition(condition: RawSql, ...value: [] | [value: unknown]): this {
    if (!(condition instanceof RawSql)) refuse('andCondition takes SQL wrapped in raw()');
    this.criteria.push(criterionOf(condition, value.length === 0 ? 'none' : 'single', value));
    return this;
  }

  /** `andEqualTo`, if there is a value. */
  andEqualToIfPresent<Name extends Property<Row>>(property: Name, value: Value<Row, Name> | Absent): this {
    return isPresent(value) ? this.andEqualTo(property, value) : this;
  }

  /** `andNotEqualTo`, if there is a value. */
  andNotEqualToIfPresent<Name extends Property<Row>>(property: Name, value: Value<Row, Name> | Absent): this {
    return isPresent(value) ? this.andNotEqualTo(property, value) : this;
  }

  /** `andGreaterThan`, if there is a value. */
  andGreaterThanIfPresent<Name extends Property<Row>>(property: Name, value: Value<Row, Name> | Absent): this {
    return isPresent(value) ? this.andGreaterThan(property, value) : this;
  }

  /** `andGreaterThanOrEqualTo`, if there is a value. */
  andGreaterThanOrEqualToIfPresent<Name extends Property<Row>>(property: Name, value: Value<Row, Name> | Absent): this {
    return isPresent(value) ? this.andGreaterThanOrEqualTo(property, value) : this;
  }

  /** `andLessThan`, if there is a value. */
  andLessThanIfPresent<Name extends Property<Row>>(property: Name, value: Value<Row, Name> | Absent): this {
    return isPresent(value) ? this.andLessThan(property, value) : this;
  }

  /** `andLessThanOrEqualTo`, if there is a value. */
  andLessThanOrEqualToIfPresent<Name extends Property<Row>>(property: Name, value: Value<Row, Name> | Absent): this {
    return isPresent(value) ? this.andLessThanOrEqualTo(property, value) : this;
  }

  /** `andLike`, if there is a pattern. */
  andLikeIfPresent(property: Property<Row>, pattern: string | null | undefined): this {
    return isPresent(pattern) ? this.andLike(property, pattern) : this;
  }

  /** `andNotLike`, if there is a pattern. */
  andNotLikeIfPresent(property: Property<Row>, pattern: string | null | undefined): this {
    return isPresent(pattern) ? this.andNotLike(property, pattern) : this;
  }

  /** `andIn`, if there is a list and it is not empty. */
  andInIfPresent<Name extends Property<Row>>(property: Name, values: Values<Row, Name> | Absent): this {
    return hasItems(values) ? this.andIn(property, values) : this;
  }

  /** `andNotIn`, if there is a list and it is not empty. */
  andNotInIfPresent<Name extends Property<Row>>(property: Name, values: Values<Row, Name> | Absent): this {
    return hasItems(values) ? this.andNotIn(property, values) : this;
  }

  /** `andBetween`. With only one of its ends, the range is open at the other. */
  andBetweenIfPresent<Name extends Property<Row>>(
    property: Name,
    low: Value<Row, Name> | Absent,
    high: Value<Row, Name> | Absent,
  ): this {
    if (isPresent(low) && isPresent(high)) return this.andBetween(property, low, high);
    return this.andGreaterThanOrEqualToIfPresent(property, low).andLessThanOrEqualToIfPresent(property, high);
  }

  /** `andNotBetween`. With only one of its ends, the range is open at the other. */
  andNotBetweenIfPresent<Name extends Property<Row>>(
    property: Name,
    low: Value<Row, Name> | Absent,
    high: Value<Row, Name> | Absent,
  ): this {
    if (isPresent(low) && isPresent(high)) return this.andNotBetween(property, low, high);
    return this.andLessThanIfPresent(property, low).andGreaterThanIfPresent(property, high);
  }

  /** `andCondition`, if there is a value. */
  andConditionIfPresent(condition: RawSql, value: unknown): this {
    return isPresent(value) ? this.andCondition(condition, value) : this;
  }

  /** Groups of which at least one must hold. A group that comes out empty is left out, and so is the whole if all do. */
  andAny(...fills: readonly Fill<Row>[]): this {
    const groups = fills.map((fill) => {
      const group = new Criteria(this.#options);
      if (typeof fill !== 'function' || fill(group) instanceof Promise)
        refuse('andAny takes functions that each add conditions to a group, and that are not async');
      return group as Criteria;
    });
    const filled = groups.filter(({ valid }) => valid);
    if (filled.length > 0) this.criteria.push(new AnyOf(filled));
    return this;
  }

  /** @internal Groups without `andAny` that together match the same rows. */
  flattened(): Criteria<Row>[] {
    if (!this.criteria.some((criterion) => criterion instanceof AnyOf)) return [this];
    return flatLists([this]).map((list) => {
      const group = new Criteria(this.#options);
      for (const criterion of list) group.#push(criterion);
      return group;
    });
  }

  #push(criterion: Criterion): void {
    const { noValue, property = '' } = criterion;
    ((noValue ? undefined : this.#handled.get(property)) ?? this.criteria).push(criterion);
  }

  #add(property: Property<Row>, operator: string, shape: Shape, ...values: unknown[]): this {
    const condition = raw(`${columnOf(this.#options, property)} ${operator}`);
    if (values.some((value) => value === null || value === undefined))
      refuse(`the value for ${property} is null; use andIsNull or andIsNotNull`);
    this.#push({ ...criterionOf(condition, shape, values), property, operator });
    return this;
  }

  #addList(property: Property<Row>, operator: string, values: unknown, whenEmpty: RawSql): this {
    if (!Array.isArray(values) && !(values instanceof Set))
      refuse(`the values for ${property} must be an array or a Set`);
    const items = [...(values as Iterable<unknown>)];
    return items.length === 0 ? this.andCondition(whenEmpty) : this.#add(property, operator, 'list', items);
  }
}
