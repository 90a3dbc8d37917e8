import { entriesOf, fail, isCollection, isNumeric, kindOf, listOf, MapEntry, plain, WholeDouble } from './values.js';

const numberText = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?[dDfF]?$/;
const deepestText = 32;

/** Java's `trim`, which removes control characters and the ASCII space, and no other space. */
export function javaTrim(text: string): string {
  let start = 0;
  let end = text.length;
  while (start < end && text.charCodeAt(start) <= 32) start += 1;
  while (end > start && text.charCodeAt(end - 1) <= 32) end -= 1;
  return text.slice(start, end);
}

/** Whether a `test` with this value holds. Unlike under an operator, every string does. */
export function holds(value: unknown): boolean {
  if (typeof value === 'boolean') return value;
  const bare = plain(value);
  return bare !== null && bare !== 0 && bare !== 0n;
}

/** The value under `!`, `and`, `or` and `?:`, where a string is true only if it spells "true". */
export function truthOf(value: unknown): boolean {
  if (typeof value === 'boolean') return value;
  const bare = plain(value);
  return typeof bare === 'string' ? bare.toLowerCase() === 'true' : holds(bare);
}

/** Null, false and blank text are 0. NaN stands for a value that is no number. */
export function numberOf(value: unknown): number | bigint {
  if (isNumeric(value)) return value;
  const bare = plain(value);
  if (typeof bare !== 'string') return typeof bare === 'object' && bare !== null ? NaN : Number(bare);
  const text = javaTrim(bare);
  if (text === '') return 0;
  // A wide BIGINT is read from the database as its digits.
  if (/^-?\d{16,65}$/.test(text)) return BigInt(text);
  return numberText.test(text) ? parseFloat(text) : NaN;
}

function objectText(value: object, depth: number): string {
  if (depth > deepestText) return fail(`a value nested more than ${deepestText} levels deep cannot be made into text`);
  const part = (item: unknown): string => textOf(item, depth + 1);
  if (value instanceof WholeDouble) return value.value.toFixed(1);
  if (value instanceof Date) return value.toISOString().replace('T', ' ').slice(0, -1);
  if (value instanceof MapEntry) return `${part(value.key)}=${part(value.value)}`;
  if (isCollection(value)) return `[${listOf(value).map(part).join(', ')}]`;
  const toString: unknown = Reflect.get(value, 'toString');
  if (typeof toString === 'function' && toString !== Object.prototype.toString) return String(toString.call(value));
  return `{${entriesOf(value)
    .map(([key, item]) => `${part(key)}=${part(item)}`)
    .join(', ')}}`;
}

/** Java's `String.valueOf`. */
export function textOf(value: unknown, depth = 0): string {
  if (typeof value === 'string') return value;
  if (value === null || value === undefined) return 'null';
  if (isNumeric(value) || typeof value === 'boolean') return String(value);
  return typeof value === 'object' ? objectText(value, depth) : fail(`${kindOf(value)} cannot be made into text`);
}

export function textArgument(value: unknown): string {
  if (typeof value === 'string') return value;
  return isNumeric(value) || typeof value === 'boolean'
    ? String(value)
    : fail(`expected a string but got ${kindOf(value)}`);
}

export function numberArgument(value: unknown): number | bigint {
  const number = numberOf(value);
  return Number.isNaN(number) ? fail(`expected a number but got ${kindOf(value)}`) : number;
}

export function intArgument(value: unknown): number {
  return Math.trunc(Number(numberArgument(value)));
}

export function listArgument(value: unknown): readonly unknown[] {
  return isCollection(value) ? listOf(value) : fail(`expected a list but got ${kindOf(value)}`);
}

export function dateArgument(value: unknown): Date {
  // A DATE column is read as its text.
  if (typeof value === 'string' && /^\d{4}-\d\d-\d\d$/.test(value)) return new Date(value);
  return value instanceof Date ? value : fail(`expected a date but got ${kindOf(value)}`);
}
