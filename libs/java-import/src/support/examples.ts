import { Example, raw, type Criteria, type ExampleOptions } from 'tybatis';
import { notMoved } from './types.js';

/** What is particular to one of MyBatis Generator's Example classes. */
interface Description<Name extends string> {
  readonly columns: Readonly<Record<Name, string>>;
  readonly withTypeHandler?: readonly NoInfer<Name>[];
  /** The properties on DATE and TIME columns. Only that part of a Date is compared, as it is in `timezone`. */
  readonly days?: readonly NoInfer<Name>[];
  readonly times?: readonly NoInfer<Name>[];
  readonly timezone?: string | undefined;
  /** Methods that were written by hand or by a plugin. */
  readonly unmoved?: {
    readonly words: string;
    readonly ofExample: readonly string[];
    readonly ofCriteria: readonly string[];
  };
}

interface Arguments<Value> {
  IsNull: [];
  IsNotNull: [];
  EqualTo: [value: Value];
  NotEqualTo: [value: Value];
  GreaterThan: [value: Value];
  GreaterThanOrEqualTo: [value: Value];
  LessThan: [value: Value];
  LessThanOrEqualTo: [value: Value];
  Like: [pattern: string];
  NotLike: [pattern: string];
  LikeInsensitive: [pattern: string];
  In: [values: readonly Value[]];
  NotIn: [values: readonly Value[]];
  Between: [low: Value, high: Value];
  NotBetween: [low: Value, high: Value];
}

type Operator = keyof Arguments<unknown>;

type Pairs<Name extends string> = { [Each in Name]: { [Verb in Operator]: [Each, Verb] }[Operator] }[Name];

/** A group of conditions with Java's methods, such as `andUserNameEqualTo`, beside those of tybatis. */
export type JavaCriteria<Row, Name extends keyof Row & string> = Criteria<Row> & {
  [Pair in Pairs<Name> as `and${Capitalize<Pair[0]>}${Pair[1]}`]: (
    ...args: Arguments<NonNullable<Row[Pair[0]]>>[Pair[1]]
  ) => JavaCriteria<Row, Name>;
};

/** An Example whose groups have Java's methods. */
export interface JavaExample<Row, Name extends keyof Row & string> extends Example<Row> {
  createCriteria(): JavaCriteria<Row, Name>;
  or(criteria?: Criteria<Row>): JavaCriteria<Row, Name>;
  getOredCriteria(): JavaCriteria<Row, Name>[];
  getOrderByClause(): Example['orderByClause'];
  isDistinct(): boolean;
}

const operators = [
  'IsNull',
  'IsNotNull',
  'EqualTo',
  'NotEqualTo',
  'GreaterThan',
  'GreaterThanOrEqualTo',
  'LessThan',
  'LessThanOrEqualTo',
  'Like',
  'NotLike',
  'In',
  'NotIn',
  'Between',
  'NotBetween',
] as const;

/** `YYYY-MM-DD HH:MM:SS` in a zone that is an offset or an IANA name. */
function localText(date: Date, zone: string): string {
  const [, sign, hours, minutes] = /^([+-])(\d\d):(\d\d)$/.exec(zone) ?? [];
  const offset = sign === undefined ? 0 : Number(`${sign}1`) * (Number(hours) * 60 + Number(minutes)) * 60_000;
  // Sweden writes dates as SQL does.
  return new Date(date.getTime() + offset).toLocaleString('sv-SE', { timeZone: sign === undefined ? zone : 'UTC' });
}

function refusing(names: readonly string[] = [], words = ''): object {
  const refuse = (): never => {
    throw notMoved(words);
  };
  return Object.fromEntries(names.map((name) => [name, refuse]));
}

function javaMethods({ columns, days, times, timezone = 'UTC', unmoved }: Description<string>): object {
  const methods: Record<string, (this: Criteria, ...values: never[]) => unknown> = {};
  for (const [property, column] of Object.entries(columns)) {
    const prefix = `and${property.charAt(0).toUpperCase()}${property.slice(1)}`;
    const part = days?.includes(property) ? 0 : times?.includes(property) ? 1 : undefined;
    const stored = (value: unknown): unknown => {
      if (part === undefined) return value;
      if (Array.isArray(value)) return value.map(stored);
      return value instanceof Date ? localText(value, timezone).split(' ')[part] : value;
    };
    for (const operator of operators) {
      methods[prefix + operator] = function (...values: unknown[]) {
        return (this[`and${operator}`] as (...args: unknown[]) => unknown).call(this, property, ...values.map(stored));
      };
    }
    methods[`${prefix}LikeInsensitive`] = function (pattern: string) {
      return this.andCondition(raw(`upper(${column}) like`), pattern.toUpperCase());
    };
  }
  return { ...methods, ...refusing(unmoved?.ofCriteria, unmoved?.words) };
}

function exampleClass(description: Description<string>): unknown {
  const { columns, withTypeHandler = [], unmoved } = description;
  const options: ExampleOptions<Record<string, unknown>> = { columns, withTypeHandler };
  let prototype: object | undefined;
  const withJavaMethods = (group: Criteria): Criteria => {
    prototype ??= Object.assign(Object.create(Reflect.getPrototypeOf(group)) as object, javaMethods(description));
    return Object.setPrototypeOf(group, prototype) as Criteria;
  };
  class TableExample extends Example {
    constructor() {
      super(options);
    }

    override createCriteria(): Criteria {
      return withJavaMethods(super.createCriteria());
    }

    override or(criteria?: Criteria): Criteria {
      return withJavaMethods(super.or(criteria));
    }

    getOredCriteria(): Criteria[] {
      return this.oredCriteria;
    }

    getOrderByClause(): Example['orderByClause'] {
      return this.orderByClause;
    }

    isDistinct(): boolean {
      return this.distinct;
    }
  }
  Object.assign(TableExample.prototype, refusing(unmoved?.ofExample, unmoved?.words));
  return TableExample;
}

/** The base of a table's Example class. It takes two calls so that the compiler is told the row, and infers the columns. */
export function exampleOf<Row>(): <Name extends keyof Row & string>(
  description: Description<Name>,
) => new () => JavaExample<Row, Name> {
  return (description) => exampleClass(description) as never;
}
