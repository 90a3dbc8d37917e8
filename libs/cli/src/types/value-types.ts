import type {
  ColumnKind,
  Environment,
  ScalarKind,
  SchemaColumn,
  TypeHandler,
  ValueType,
} from '@tybatis/mapper/tooling';
import { named, orNull, stringLiteral, type TsType } from './ts-type.js';

/** For a type handler's name, the TypeScript type of its values. */
export type HandlerTypes = Readonly<Record<string, string>>;

export interface ColumnFacts {
  readonly kind?: ColumnKind | undefined;
  readonly itemKind?: ColumnKind | undefined;
  readonly declared?: SchemaColumn | undefined;
  readonly storedKind?: ColumnKind | undefined;
  readonly isSmall?: boolean | undefined;
}

const columnScalars: Record<ColumnKind, ScalarKind> = {
  array: 'natural',
  integer: 'integer',
  bigint: 'long',
  decimal: 'decimal',
  float: 'float',
  boolean: 'boolean',
  text: 'string',
  binary: 'bytes',
  json: 'natural',
  date: 'day',
  time: 'time',
  datetime: 'instant',
  dynamic: 'natural',
};

type Wide = 'long' | 'bigInteger';

/** What each kind is read as, and then what else a parameter of it may be. */
const scalarTypes: Record<Exclude<ScalarKind, Wide>, readonly [string, ...string[]]> = {
  natural: ['unknown'],
  string: ['string'],
  integer: ['number'],
  float: ['number'],
  decimal: ['string', 'number'],
  boolean: ['boolean'],
  instant: ['Date', 'string'],
  day: ['string', 'Date'],
  time: ['string'],
  bytes: ['Buffer'],
};

/** A value that no column type decodes. A whole number beyond 2^53 is its digits, whatever the setting `bigint` says. */
const storedTypes: Partial<Record<ColumnKind, readonly string[]>> = {
  integer: ['number'],
  float: ['number'],
  boolean: ['number'],
  bigint: ['number', 'string'],
  decimal: ['number', 'string'],
  text: ['string'],
  date: ['string'],
  time: ['string'],
  datetime: ['string'],
  binary: ['Buffer'],
};

/** The catalogue escapes some characters, and shows a question mark for one of four bytes. Such a list cannot be trusted. */
function enumMembers({ kind, declared }: ColumnFacts): TsType | undefined {
  if (declared?.enumLabels) return kind === 'array' ? undefined : named(...declared.enumLabels.map(stringLiteral));
  if (!declared || !/^enum\(/i.test(declared.type) || /[\\?]/.test(declared.type)) return undefined;
  const members = Array.from(declared.type.matchAll(/'((?:[^']|'')*)'/g), ([, text = '']) =>
    text.replaceAll("''", "'"),
  );
  return named(...members.map(stringLiteral));
}

/** An item can be NULL whatever its column says. */
function arrayOf(item: TsType, declared: SchemaColumn | undefined, isReadonly: boolean): TsType {
  const dimensions = Math.max(1, (declared?.type.split('[]').length ?? 0) - 1);
  let type = orNull(item);
  for (let depth = 0; depth < dimensions; depth += 1) type = { kind: 'array', item: type, isReadonly };
  return type;
}

function itemsOf({ itemKind, declared }: ColumnFacts): ColumnFacts {
  return { kind: itemKind ?? declared?.itemKind, declared };
}

/** The TypeScript types of single values, as docs/values.md has them read and bound. */
export class ValueTypes {
  readonly #handlerTypes = new Map<TypeHandler, TsType>();

  constructor(
    readonly env: Environment,
    handlerTypes: HandlerTypes,
  ) {
    for (const [name, text] of Object.entries(handlerTypes)) {
      const type = env.types.valueType({ typeHandler: name });
      if (type.kind === 'handler') this.#handlerTypes.set(type.handler, named(text));
    }
  }

  read(type: ValueType, column: ColumnFacts, javaType?: string): TsType {
    if (type.kind !== 'scalar') return this.#handled(type, javaType);
    const { kind = 'dynamic', storedKind = 'dynamic' } = column;
    if (type.scalar === 'natural' && kind === 'dynamic') return named(...(storedTypes[storedKind] ?? ['unknown']));
    if (type.scalar === 'natural' && kind === 'array') {
      const items = itemsOf(column);
      // The setting `bigint` does not reach into a list.
      return arrayOf(
        items.kind === 'bigint' ? named('number', 'string') : this.read(type, items),
        column.declared,
        false,
      );
    }
    const scalar = type.scalar === 'natural' ? columnScalars[kind] : type.scalar;
    if (scalar !== 'long' && scalar !== 'bigInteger') {
      return (scalar === 'string' ? enumMembers(column) : undefined) ?? named(scalarTypes[scalar][0]);
    }
    const { bigint } = this.env.settings;
    if (bigint !== 'auto') return named(bigint);
    const isSmall = column.isSmall === true || (kind === 'dynamic' ? storedKind : kind) === 'integer';
    return isSmall ? named('number') : named('number', 'string');
  }

  /** Undefined when nothing is known of the value. */
  bound(type: ValueType, column: ColumnFacts, javaType?: string): TsType | undefined {
    if (type.kind !== 'scalar') return this.#handled(type, javaType);
    const isByColumn = type.scalar === 'natural';
    if (isByColumn && column.kind === 'json') return named('string');
    if (column.kind === 'array' && type.scalar !== 'string') {
      return arrayOf(this.bound(type, itemsOf(column)) ?? named('unknown'), column.declared, true);
    }
    const flagType = this.env.dialect.hasTypedColumns ? /^tinyint\(1\)/i : /^(?:tinyint\(1\)|bool)/i;
    if (isByColumn && flagType.test(column.declared?.type ?? '')) return named('number', 'boolean');
    const scalar = isByColumn ? columnScalars[column.kind ?? 'dynamic'] : type.scalar;
    if (scalar === 'natural') return undefined;
    if (scalar === 'bytes') return named('Uint8Array', 'string');
    if (scalar !== 'long' && scalar !== 'bigInteger') {
      return (scalar === 'string' ? enumMembers(column) : undefined) ?? named(...scalarTypes[scalar]);
    }
    const { bigint } = this.env.settings;
    return bigint === 'auto' ? named('number', 'string', 'bigint') : named('number', bigint);
  }

  #handled(type: Exclude<ValueType, { kind: 'scalar' }>, javaType: string | undefined): TsType {
    const given = type.kind === 'handler' ? this.#handlerTypes.get(type.handler) : undefined;
    const declared = this.env.types.resultType(javaType);
    return given ?? (declared.kind === 'scalar' ? this.read(declared, {}) : named('unknown'));
  }
}
