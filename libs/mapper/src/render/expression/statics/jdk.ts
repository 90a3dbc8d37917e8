import { randomUUID } from 'node:crypto';
import { javaEquals, order } from '../compare.js';
import { intArgument, listArgument, numberArgument, textArgument, textOf, truthOf } from '../convert.js';
import { matchesWhole } from '../java-regex.js';
import { byNames } from '../method-table.js';
import { absolute } from '../scalar-methods.js';
import { double, fail, integer, isCollection, listOf } from '../values.js';
import type { StaticClass, StaticMember } from './static-class.js';

const members = byNames<StaticMember>;

/** Java spreads one array over a variable number of arguments. */
export function spread(args: readonly unknown[]): readonly unknown[] {
  return args.length === 1 && isCollection(args[0]) ? listOf(args[0]) : args;
}

const max = (left: unknown, right: unknown): unknown =>
  order(numberArgument(left), numberArgument(right)) < 0 ? right : left;
const min = (left: unknown, right: unknown): unknown =>
  order(numberArgument(left), numberArgument(right)) > 0 ? right : left;
const float = (value: unknown): number => Number(numberArgument(value));
const toText = (value: unknown): string => textOf(value);
const now = (): Date => new Date();

function floorDiv(dividend: unknown, divisor: unknown): number {
  return intArgument(divisor) === 0
    ? fail('division by zero')
    : Math.floor(intArgument(dividend) / intArgument(divisor));
}

function integerClass(bits: number, parserName: string): StaticClass {
  const parse = (value: unknown): number | bigint => {
    const text = textArgument(value);
    if (!/^[+-]?\d{1,40}$/.test(text)) return fail('the text is not a whole number');
    const number = BigInt(text);
    return BigInt.asIntN(bits, number) === number ? integer(number) : fail(`the number does not fit in ${bits} bits`);
  };
  const limit = 1n << BigInt(bits - 1);
  return members({
    [`${parserName} valueOf new`]: parse,
    toString: toText,
    compare: order,
    max,
    min,
    MAX_VALUE: integer(limit - 1n),
    MIN_VALUE: integer(-limit),
  });
}

function format(template: unknown, ...args: unknown[]): string {
  let next = 0;
  const convert = (
    _all: string,
    place: string | undefined,
    flag: string,
    width: string,
    scale: string | undefined,
    type: string,
  ): string => {
    if (type === '%' || type === 'n') return type === '%' ? '%' : '\n';
    const value = args[place === undefined ? next++ : Number(place) - 1];
    if (value === undefined) return fail('format() needs more arguments');
    if (!'sdf'.includes(type)) return fail(`format() supports %s, %d and %f, but not %${type}`);
    const text =
      type === 'f' ? float(value).toFixed(Number(scale ?? 6)) : textOf(value).slice(0, Number(scale ?? Infinity));
    if (flag === '-') return text.padEnd(Number(width));
    const padded = text.padStart(Number(width), flag === '0' ? '0' : ' ');
    return flag === '0' ? padded.replace(/^(0+)-/, '-$1') : padded;
  };
  return textArgument(template).replaceAll(/%(?:(\d)\$)?([-0]?)(\d{0,3})(?:\.(\d\d?))?([^])/g, convert);
}

export const jdkClasses = byNames<StaticClass>({
  'java.lang.Math': members({
    max,
    min,
    abs: absolute,
    round: (value) => Math.round(float(value)),
    floor: (value) => double(Math.floor(float(value))),
    ceil: (value) => double(Math.ceil(float(value))),
    sqrt: (value) => double(Math.sqrt(float(value))),
    pow: (base, power) => double(float(base) ** float(power)),
    floorDiv,
    floorMod: (dividend, divisor) => intArgument(dividend) - floorDiv(dividend, divisor) * intArgument(divisor),
    random: () => Math.random(),
    PI: Math.PI,
    E: Math.E,
  }),
  'java.lang.Short': integerClass(16, 'parseShort'),
  'java.lang.Integer': integerClass(32, 'parseInt'),
  'java.lang.Long': integerClass(64, 'parseLong'),
  'java.lang.Double java.lang.Float': members({
    'parseDouble parseFloat valueOf new': (value) => double(float(value)),
    toString: toText,
  }),
  'java.math.BigDecimal java.math.BigInteger': members({ 'valueOf new': numberArgument, ZERO: 0, ONE: 1, TEN: 10 }),
  'java.lang.Boolean': members({ 'parseBoolean valueOf new': truthOf, toString: toText, TRUE: true, FALSE: false }),
  'java.lang.String': members({
    'valueOf new': (value = '') => textOf(value),
    join: (separator, ...parts) => spread(parts).map(toText).join(textArgument(separator)),
    format,
  }),
  'java.lang.System': members({ currentTimeMillis: () => Date.now() }),
  'java.util.Objects': members({
    isNull: (value) => value === null,
    nonNull: (value) => value !== null,
    'equals deepEquals': javaEquals,
    toString: (value: unknown, fallback: unknown = 'null') => (value === null ? fallback : textOf(value)),
    requireNonNull: (value) => value ?? fail('requireNonNull() was given null'),
    requireNonNullElse: (value, fallback) => value ?? fallback,
  }),
  'java.util.Arrays': members({ asList: (...items) => spread(items), toString: toText }),
  'java.util.List': members({ of: (...items) => items }),
  'java.util.Set': members({ of: (...items) => new Set(items) }),
  'java.util.ArrayList': members({ new: (items = []) => listArgument(items) }),
  'java.util.HashSet java.util.LinkedHashSet': members({ new: (items = []) => new Set(listArgument(items)) }),
  'java.util.Collections': members({
    'emptyList emptySet': () => [],
    emptyMap: () => new Map(),
    'singletonList singleton': (item) => [item],
    max: (items) => listArgument(items).toSorted(order).at(-1),
    min: (items) => listArgument(items).toSorted(order)[0],
  }),
  'java.util.UUID': members({ randomUUID: () => randomUUID() }),
  'java.util.Locale': members({ ROOT: '', ENGLISH: 'en', US: 'en_US' }),
  'java.util.regex.Pattern': members({
    matches: (pattern, text) => matchesWhole(textArgument(text), textArgument(pattern)),
  }),
  'java.util.Date java.sql.Timestamp': members({ new: (time = Date.now()) => new Date(intArgument(time)) }),
  'java.time.Instant java.time.LocalDateTime java.time.OffsetDateTime java.time.ZonedDateTime': members({ now }),
  'java.time.LocalDate': members({ now: () => now().toISOString().slice(0, 10) }),
});
