import { negate } from './arithmetic.js';
import { javaEquals, order } from './compare.js';
import { dateArgument, intArgument, textOf } from './convert.js';
import { entryOf } from './fields.js';
import { byNames, type Method } from './method-table.js';
import { double, fail, integer, isMapLike, kindOf } from './values.js';

function compareTo(target: unknown, other: unknown): number {
  const result = other === null ? NaN : order(target, other);
  return Number.isNaN(result) ? fail(`${kindOf(target)} cannot be compared with ${kindOf(other)}`) : result;
}

export function absolute(number: unknown): unknown {
  return order(number, 0) < 0 ? negate(number) : number;
}

export const commonMethods = byNames<Method<unknown>>({
  equals: javaEquals,
  toString: (target: unknown) => textOf(target),
  compareTo,
  // No other test tells null from undefined. A lone value answers to any name.
  isGiven: (target: unknown, name: unknown) => !isMapLike(target) || entryOf(target, name) !== undefined,
});

export const numberMethods = byNames<Method<number | bigint>>({
  'intValue longValue shortValue byteValue': (number) =>
    typeof number === 'bigint' ? integer(number) : Math.trunc(number),
  'doubleValue floatValue': (number) => double(Number(number)),
  toPlainString: (number) => String(number),
  signum: (number) => order(number, 0),
  abs: absolute,
  negate,
});

export const booleanMethods = byNames<Method<boolean>>({ booleanValue: (flag) => flag });

const plusDays = (date: Date, days: number): Date => new Date(date.getTime() + days * 86_400_000);

/** One Date stands for java.util.Date and for the classes of java.time, in UTC. */
export const dateMethods = byNames<Method<Date>>({
  'before isBefore': (date, other) => date < dateArgument(other),
  'after isAfter': (date, other) => date > dateArgument(other),
  isEqual: (date, other) => javaEquals(date, dateArgument(other)),
  'getTime toEpochMilli': (date) => date.getTime(),
  getEpochSecond: (date) => Math.floor(date.getTime() / 1000),
  'toInstant toLocalDateTime': (date) => date,
  toLocalDate: (date) => date.toISOString().slice(0, 10),
  getMonthValue: (date) => date.getUTCMonth() + 1,
  'getDayOfMonth getDate': (date) => date.getUTCDate(),
  'getHour getHours': (date) => date.getUTCHours(),
  'getMinute getMinutes': (date) => date.getUTCMinutes(),
  'getSecond getSeconds': (date) => date.getUTCSeconds(),
  plusDays: (date, days) => plusDays(date, intArgument(days)),
  minusDays: (date, days) => plusDays(date, -intArgument(days)),
});
