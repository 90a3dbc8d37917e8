import { ArrayValue } from '../../driver/array-value.js';
import { dateTimeText } from '../../driver/cells.js';
import { DecimalValue } from '../../driver/decimal-value.js';
import type { SqlValue } from '../../driver/driver.js';
import type { TimeZone } from '../../driver/time-zone.js';
import { TybatisError } from '../../base/tybatis-error.js';
import type { ScalarKind } from './built-in-types.js';
import { foreignDate } from './foreign-date.js';
import type { TypeHandler } from './type-handler.js';
import { copyOfDate, microsecondsOf } from '../../driver/microseconds.js';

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
  const date = foreignDate(value);
  if (date) return toSqlValue(date);
  return typeof value === 'object'
    ? refuse('an object', '; name one of its properties, or use a typeHandler such as json')
    : refuse(`a ${typeof value}`);
}

/** PostgreSQL's limit. */
const mostDimensions = 6;

/** Also takes a list of what `bind` takes, as one array. */
export function withArrays(bind: Binder): Binder {
  const bindAt = (value: unknown, depth: number): SqlValue => {
    if (typeof value !== 'object' || !(Array.isArray(value) || value instanceof Set)) return bind(value);
    if (depth === mostDimensions) refuse(`a list of more than ${mostDimensions} dimensions`);
    return new ArrayValue(Array.from(value as Iterable<unknown>, (item) => bindAt(item, depth + 1)));
  };
  return (value) => bindAt(value, 0);
}

export function handlerBinder(handler: TypeHandler, bind: Binder): Binder {
  return (value) => bind(value === null || value === undefined ? handler.toNull?.() : handler.toSql(value));
}

/** A BIGINT too wide for a number is read as digits. Sent back as text, a server may compare it as a float. */
export function wideInteger(value: SqlValue): SqlValue {
  const isWide = typeof value === 'string' && /^-?[1-9]\d{15,19}$/.test(value) && !Number.isSafeInteger(Number(value));
  return isWide ? BigInt(value) : value;
}

/** A DECIMAL is read as digits too. */
function exactDecimal(value: SqlValue): SqlValue {
  return typeof value === 'string' && DecimalValue.accepts(value) ? new DecimalValue(value) : value;
}

function timeOfDay(date: Date, zone: TimeZone): string {
  const time = dateTimeText(zone.toWallClock(date), microsecondsOf(date)).slice(11);
  return time.includes('.') ? time : `${time}.000`;
}

const adjustments: Partial<Record<ScalarKind, (value: SqlValue, zone: TimeZone) => SqlValue>> = {
  // MySQL compares a text column with a number as numbers, and then 0 equals every word.
  string: (value) => (typeof value === 'object' ? value : String(value)),
  long: wideInteger,
  bigInteger: (value) => exactDecimal(wideInteger(value)),
  decimal: exactDecimal,
  day: (value, zone) => (value instanceof Date ? dateTimeText(zone.toWallClock(value)).slice(0, 10) : value),
  time: (value, zone) => (value instanceof Date ? timeOfDay(value, zone) : value),
};

export function scalarBinder(kind: ScalarKind, bind: Binder, zone: TimeZone): Binder {
  const adjust = adjustments[kind];
  if (!adjust) return bind;
  const adjusted = (value: SqlValue): SqlValue =>
    value instanceof ArrayValue ? new ArrayValue(value.items.map(adjusted)) : adjust(value, zone);
  return (value) => adjusted(bind(value));
}
