import { processWide } from '../../base/process-wide.js';
import type { ResultClass } from '../mapper-definition.js';
import type { PlainValue } from '../../driver/driver.js';
import { TybatisError } from '../../base/tybatis-error.js';

/**
 * Carries one kind of value to and from a column. Register it in the factory's `typeHandlers`.
 *
 * @example
 * const urlHandler: TypeHandler<URL> = {
 *   javaType: URL,
 *   toSql: (url) => url.href,
 *   fromSql: (text) => new URL(String(text)),
 * };
 */
export interface TypeHandler<Value = unknown> {
  /** Gives what to bind for a parameter. It is not called for null or undefined. */
  toSql(value: Value): PlainValue;
  /** Gets what the column would give without a handler, except that JSON comes as its text. */
  fromSql(value: NonNullable<PlainValue>): Value;
  /** What a NULL column becomes, if not null. */
  fromNull?(): Value;
  /** What a null or missing parameter becomes, if not NULL. */
  toNull?(): PlainValue;
  /** The class or `javaType` that it handles wherever no `typeHandler` is named. */
  readonly javaType?: string | ResultClass;
}

/** By the full or simple name that the mappers use as a `typeHandler` or a `javaType`. */
export type TypeHandlers = Readonly<Record<string, TypeHandler>>;

/** A TypeScript enum, an object of constants, or the names in their order. */
export type EnumValues<Value = unknown> = readonly Value[] | Readonly<Record<string, Value>>;

/**
 * Stores a value as JSON text, and parses it when read. Mappers can name it as `typeHandler="json"` without registering
 * it.
 */
export const jsonHandler: TypeHandler = {
  toSql: (value) => JSON.stringify(value),
  fromSql(value): unknown {
    // SQLite hands a JSON number back as a number.
    if (typeof value === 'number') return value;
    const text = value instanceof Uint8Array ? Buffer.from(value).toString() : String(value);
    if (text === '') return null;
    try {
      return JSON.parse(text);
    } catch {
      // The parser's message quotes the text, which may be secret.
      throw new TybatisError('MAPPING_FAILED', 'the value is not valid JSON');
    }
  },
};

function membersOf<Value>(values: EnumValues<Value>): [name: string, value: Value][] {
  if (Array.isArray(values)) return (values as readonly Value[]).map((value) => [String(value), value]);
  // A numeric enum also maps each number back to its name.
  return Object.entries(values).filter(([name]) => Number.isNaN(Number(name)));
}

const memberNames = processWide('enumNames', () => new WeakMap<TypeHandler, ReadonlyMap<unknown, string>>());

/** A handler's value as Java would print it, which for a member of an enum is its name. */
export function printedValue(handler: TypeHandler, value: unknown): string {
  return memberNames.get(handler)?.get(value) ?? String(value);
}

function enumHandler<Value>(
  values: EnumValues<Value>,
  storedAs: (name: string, ordinal: number) => string | number,
): TypeHandler<Value> {
  const members = membersOf(values);
  const names = members.map(([name]) => name).join(', ');
  const toStored = new Map(members.map(([name, value], ordinal) => [value, storedAs(name, ordinal)]));
  const toValue = new Map(members.map(([name, value], ordinal) => [String(storedAs(name, ordinal)), value]));
  const handler: TypeHandler<Value> = {
    toSql(value) {
      const stored = toStored.get(value);
      if (stored === undefined) throw new TybatisError('INVALID_PARAMETER', `the value is none of the enum's ${names}`);
      return stored;
    },
    fromSql(stored) {
      const value = toValue.get(String(stored));
      if (value === undefined) throw new TybatisError('MAPPING_FAILED', `the value is none of the enum's ${names}`);
      return value;
    },
  };
  memberNames.set(handler, new Map(members.map(([name, value]) => [value, name])));
  return handler;
}

/**
 * Stores the name of an enum's member.
 *
 * @example
 * const typeHandlers = { SizeHandler: enumByName(['SMALL', 'LARGE']) }; // for #{size, typeHandler=SizeHandler}
 */
export function enumByName<const Value>(values: EnumValues<Value>): TypeHandler<Value> {
  return enumHandler(values, (name) => name);
}

/** Stores the position of an enum's member, counted from 0. */
export function enumByOrdinal<const Value>(values: EnumValues<Value>): TypeHandler<Value> {
  return enumHandler(values, (_name, ordinal) => ordinal);
}
