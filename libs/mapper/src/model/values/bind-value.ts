import type { SqlValue } from '../../driver/driver.js';
import { TybatisError } from '../../base/tybatis-error.js';
import type { ScalarKind } from './built-in-types.js';
import type { TypeHandler } from './type-handler.js';
import { copyOfDate } from '../../driver/microseconds.js';

export type Binder = (value: unknown) => SqlValue;

function refuse(what: string, advice = ''): never {
  throw new TybatisError('INVALID_PARAMETER', `${what} cannot be bound${advice}`);
}

export function copyOfBytes(bytes: Uint8Array): Uint8Array {
  return Buffer.isBuffer(bytes) ? Buffer.from(bytes) : bytes.slice();
}

/** Lets through only what a driver can bind. A Date or bytes are copied, as the caller may change them before they are sent. */
export function toSqlValue(value: unknown): SqlValue {
  if (typeof value === 'string' || typeof value === 'boolean' || typeof value === 'bigint') return value;
  if (typeof value === 'number') return Number.isFinite(value) ? value : refuse(String(value));
  if (value === null || value === undefined) return null;
  if (value instanceof Date) return Number.isNaN(value.getTime()) ? refuse('an invalid Date') : copyOfDate(value);
  if (value instanceof Uint8Array) return copyOfBytes(value);
  if (Array.isArray(value) || value instanceof Set) return refuse('a list', '; use <foreach>, or typeHandler=json');
  if (value instanceof Promise) return refuse('a promise', '; await it first');
  return typeof value === 'object'
    ? refuse('an object', '; name one of its properties, or use a typeHandler such as json')
    : refuse(`a ${typeof value}`);
}

export function handlerBinder(handler: TypeHandler): Binder {
  return (value) => toSqlValue(value === null || value === undefined ? handler.toNull?.() : handler.toSql(value));
}

/** A BIGINT too wide for a number is read as digits. Sent back as text, a server may compare it as a float. */
export function wideInteger(value: SqlValue): SqlValue {
  const isWide = typeof value === 'string' && /^-?[1-9]\d{15,19}$/.test(value) && !Number.isSafeInteger(Number(value));
  return isWide ? BigInt(value) : value;
}

const adjustments: Partial<Record<ScalarKind, (value: SqlValue) => SqlValue>> = {
  // MySQL compares a text column with a number as numbers, and then 0 equals every word.
  string: (value) => (typeof value === 'object' ? value : String(value)),
  long: wideInteger,
  bigInteger: wideInteger,
  day: (value) => (value instanceof Date ? value.toISOString().slice(0, 10) : value),
  time: (value) => (value instanceof Date ? value.toISOString().slice(11, 23) : value),
};

export function scalarBinder(kind: ScalarKind, bind: Binder): Binder {
  const adjust = adjustments[kind];
  return adjust ? (value) => adjust(bind(value)) : bind;
}
