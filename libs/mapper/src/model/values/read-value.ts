import { dateTimeText, exactInteger, parseDateTime } from '../../driver/cells.js';
import type { ColumnKind } from '../../driver/column-kind.js';
import type { Column, PlainValue } from '../../driver/driver.js';
import { utc, type TimeZone } from '../../driver/time-zone.js';
import { messageOf, TybatisError } from '../../base/tybatis-error.js';
import type { Settings } from '../settings.js';
import type { ScalarKind } from './built-in-types.js';
import type { TypeHandler } from './type-handler.js';
import type { ValueType } from './type-registry.js';

/** Turns a raw cell into a value, and never gives undefined. */
export type Reader = (cell: unknown) => unknown;

type Value = NonNullable<PlainValue>;

/** Gives undefined for a value that has no such form. */
type Conversion = (value: Value, zone: TimeZone) => unknown;

const numeral = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;

function toText(value: Value): string {
  if (value instanceof Date) return dateTimeText(value);
  return value instanceof Uint8Array ? Buffer.from(value).toString() : String(value);
}

function toDecimal(value: Value): string | undefined {
  const text = typeof value === 'boolean' ? String(Number(value)) : toText(value).trim();
  return numeral.test(text) ? text : undefined;
}

function toFloat(value: Value): number | undefined {
  if (typeof value === 'number') return value;
  const digits = toDecimal(value);
  return digits === undefined ? undefined : Number(digits);
}

/** Drops any fraction, as JDBC does. */
function toWhole(value: Value): number | string | undefined {
  const number = toFloat(value);
  if (number === undefined || !Number.isFinite(number)) return undefined;
  if (Number.isSafeInteger(number) && typeof value === 'number') return number;
  const digits = /^([+-]?\d+)(?:\.\d*)?$/.exec(toText(value).trim())?.[1];
  return exactInteger(BigInt(digits ?? Math.trunc(number)));
}

function toSafeInteger(value: Value): number | undefined {
  const whole = toWhole(value);
  return typeof whole === 'number' ? whole : undefined;
}

function toBoolean(value: Value): boolean | undefined {
  if (value instanceof Uint8Array) return value.some((byte) => byte !== 0);
  const number = toFloat(value);
  if (number !== undefined) return number !== 0;
  const word = toText(value).trim();
  if (/^(?:y|yes|t|true)$/i.test(word)) return true;
  return /^(?:n|no|f|false|)$/i.test(word) ? false : undefined;
}

function toInstant(value: Value, zone: TimeZone): Date | null | undefined {
  if (value instanceof Date) return value;
  if (typeof value === 'number') return Number.isNaN(new Date(value).getTime()) ? undefined : new Date(value);
  try {
    // As in JDBC, a time of day falls on the first day of 1970.
    return parseDateTime(toText(value).replace(/^(?=\d\d:\d\d)/, '1970-01-01 '), zone, '');
  } catch {
    return undefined;
  }
}

function wholeAs(form: (whole: number | string) => unknown): Conversion {
  return (value) => {
    const whole = toWhole(value);
    return whole === undefined ? undefined : form(whole);
  };
}

const longForms: Record<Settings['bigint'], Conversion> = {
  auto: toWhole,
  number: toSafeInteger,
  string: wholeAs(String),
  bigint: wholeAs(BigInt),
};

interface Form {
  readonly convert: Conversion;
  readonly description: string;
  /** The columns whose values already have it. */
  readonly kinds: readonly ColumnKind[];
}

const forms: Record<Exclude<ScalarKind, 'natural' | 'long' | 'bigInteger'>, Form> = {
  string: { convert: toText, description: 'text', kinds: ['text', 'decimal', 'date', 'time'] },
  integer: { convert: toSafeInteger, description: 'an integer that a number holds exactly', kinds: [] },
  float: { convert: toFloat, description: 'a number', kinds: [] },
  decimal: { convert: toDecimal, description: 'a decimal', kinds: ['decimal'] },
  boolean: { convert: toBoolean, description: 'a boolean', kinds: ['boolean'] },
  instant: { convert: toInstant, description: 'a date and time', kinds: ['datetime'] },
  day: { convert: (value) => /^\d{4}-\d\d-\d\d/.exec(toText(value))?.[0], description: 'a date', kinds: ['date'] },
  time: {
    convert: (value) => /(?:^|[ T])(\d\d:\d\d(?::\d\d(?:\.\d+)?)?)/.exec(toText(value))?.[1],
    description: 'a time',
    kinds: ['time'],
  },
  bytes: {
    convert: (value) => Buffer.from(value instanceof Uint8Array ? value : toText(value)),
    description: 'bytes',
    kinds: ['binary'],
  },
};

function formOf(scalar: ScalarKind, kind: ColumnKind, bigint: Settings['bigint']): Form | undefined {
  if (scalar === 'natural' && kind !== 'bigint') return undefined;
  if (scalar !== 'natural' && scalar !== 'long' && scalar !== 'bigInteger') return forms[scalar];
  const description = bigint === 'number' ? forms.integer.description : 'an integer';
  return { convert: longForms[bigint], description, kinds: bigint === 'auto' && scalar === 'natural' ? [kind] : [] };
}

/** As the column gives it, but with JSON left as its text. */
function sqlValueReader({ kind, decode }: Column): (cell: unknown) => PlainValue {
  return (decode && kind !== 'json' ? decode : (cell: unknown) => cell) as (cell: unknown) => PlainValue;
}

function handlerReader(column: Column, handler: TypeHandler): Reader {
  const read = sqlValueReader(column);
  return (cell) => {
    const value = cell === null ? null : read(cell);
    try {
      return (value === null ? handler.fromNull?.() : handler.fromSql(value)) ?? null;
    } catch (cause) {
      throw new TybatisError('MAPPING_FAILED', `column "${column.label}": ${messageOf(cause)}`, { cause });
    }
  };
}

function bitFieldValue(cell: unknown): bigint {
  return (cell as Uint8Array).reduce((value, byte) => (value << 8n) | BigInt(byte), 0n);
}

function scalarReader(column: Column, scalar: ScalarKind, { convert, description }: Form): Reader {
  const read = column.isBitField ? bitFieldValue : sqlValueReader(column);
  const wantsText =
    column.kind === 'array' || (column.kind === 'datetime' && ['string', 'day', 'time'].includes(scalar));
  return (cell) => {
    const value = wantsText && typeof cell === 'string' ? cell : read(cell);
    const converted = value === null ? null : convert(value, column.zone ?? utc);
    if (converted !== undefined) return converted;
    throw new TybatisError('MAPPING_FAILED', `column "${column.label}" holds a value that is not ${description}`);
  };
}

/** Only a handler's reader takes NULL cells. Undefined when the raw cell already is the value. */
export function readerFor(column: Column, type: ValueType, bigint: Settings['bigint']): Reader | undefined {
  if (type.kind === 'missing') throw new TybatisError('NOT_REGISTERED', type.reason);
  if (type.kind === 'handler') return handlerReader(column, type.handler);
  const form = formOf(type.scalar, column.kind, bigint);
  return !form || form.kinds.includes(column.kind) ? column.decode : scalarReader(column, type.scalar, form);
}

/** Reads any cell, NULL included. */
export function cellReader(column: Column, type: ValueType, bigint: Settings['bigint']): Reader {
  const read = readerFor(column, type, bigint);
  if (read && type.kind === 'handler') return read;
  return (cell) => (cell === null || !read ? cell : read(cell));
}
