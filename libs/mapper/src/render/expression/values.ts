import { TybatisError } from '../../base/tybatis-error.js';
import { foreignDate } from '../../model/values/foreign-date.js';
import { RawSql } from '../../model/raw.js';

const longestRange = 65_535;

/** A Java double with no fraction, such as 2.0. JavaScript would take it for an integer, and divide it as one. */
export class WholeDouble {
  constructor(readonly value: number) {}
}

export class MapEntry {
  constructor(
    readonly key: unknown,
    readonly value: unknown,
  ) {}
}

export type Collection = readonly unknown[] | ReadonlySet<unknown> | Uint8Array;

/** Messages name kinds and never values, which may be secret. */
export function fail(reason: string): never {
  throw new TybatisError('EXPRESSION_FAILED', reason);
}

export function double(value: number): number | WholeDouble {
  return Number.isInteger(value) ? new WholeDouble(value) : value;
}

export function integer(value: bigint): number | bigint {
  return Number.isSafeInteger(Number(value)) ? Number(value) : value;
}

/** The value without the marks that only arithmetic and `${}` look at, and null for undefined. */
export function plain(value: unknown): unknown {
  if (typeof value !== 'object') return value ?? null;
  if (value instanceof WholeDouble) return value.value;
  return value instanceof RawSql ? value.toString() : (foreignDate(value) ?? value);
}

export function isNumeric(value: unknown): value is number | bigint {
  return typeof value === 'number' || typeof value === 'bigint';
}

export function isCollection(value: unknown): value is Collection {
  return Array.isArray(value) || value instanceof Set || value instanceof Uint8Array;
}

/** A Map, or an object that serves as bean and map at once. */
export function isMapLike(value: unknown): value is object {
  return (
    typeof value === 'object' &&
    value !== null &&
    !isCollection(value) &&
    !(value instanceof Date) &&
    plain(value) === value
  );
}

export function isPlainObject(value: object): boolean {
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null;
}

export function kindOf(value: unknown): string {
  const bare = plain(value);
  if (bare === null) return 'null';
  if (isCollection(bare)) return 'a list';
  if (bare instanceof Date) return 'a date';
  return typeof bare === 'object' ? 'an object' : `a ${typeof bare}`;
}

export function sizeOf(collection: Collection): number {
  return 'length' in collection ? collection.length : collection.size;
}

export function listOf(collection: Collection): readonly unknown[] {
  return Array.isArray(collection) ? collection : [...collection];
}

export function entriesOf(map: object): [unknown, unknown][] {
  return map instanceof Map ? [...(map as Map<unknown, unknown>)] : Object.entries(map);
}

function countTo(length: number): number[] {
  if (length > longestRange)
    throw new TybatisError('LIMIT_EXCEEDED', `a number above ${longestRange} cannot be counted through`);
  return Array.from({ length }, (_, at) => at);
}

/** What `in`, projection and selection go through: a map's values, 0 up to a number, or else the one value. */
export function elementsOf(value: unknown): readonly unknown[] {
  if (value === null || value === undefined) return [];
  if (isCollection(value)) return listOf(value);
  if (typeof value === 'number') return countTo(value);
  const isMap = value instanceof Map || (typeof value === 'object' && isPlainObject(value));
  return isMap ? entriesOf(value).map(([, item]) => item) : [value];
}
