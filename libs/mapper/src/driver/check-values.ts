import { isDate, isUint8Array } from 'node:util/types';
import { TybatisError } from '../base/tybatis-error.js';
import { ArrayValue } from './array-value.js';
import { DecimalValue } from './decimal-value.js';
import type { SqlValue } from './driver.js';
import type { PlaceholderRole } from '../sql/placeholder-roles.js';

const earliestTime = Date.parse('0000-01-01T00:00:00Z');
const latestTime = Date.parse('9999-12-31T23:59:59.999Z');
const largestRowCount = 2n ** 63n - 1n;

function refusal(index: number, problem: string): TybatisError {
  return new TybatisError('INVALID_PARAMETER', `parameter ${index + 1} ${problem}`);
}

function problemOf(value: unknown): string | undefined {
  if (typeof value === 'string' || value === null) return undefined;
  if (typeof value === 'number') return Number.isFinite(value) ? undefined : 'is not a finite number';
  if (typeof value === 'boolean' || typeof value === 'bigint' || value instanceof DecimalValue) return undefined;
  if (value instanceof Date || isDate(value)) {
    const time = value.getTime();
    return time >= earliestTime && time <= latestTime ? undefined : 'is not a valid Date in the years 0 to 9999';
  }
  return isUint8Array(value) ? undefined : `is ${value === undefined ? 'undefined' : 'not a single SQL value'}`;
}

/** Fails with INVALID_PARAMETER unless there is one value for each placeholder. */
export function checkValueCount(placeholders: number, values: readonly SqlValue[]): void {
  if (placeholders === values.length) return;
  const reason = `the SQL has ${placeholders} placeholders outside quotes and comments, but ${values.length} values`;
  throw new TybatisError('INVALID_PARAMETER', reason);
}

/** Refuses what a database would silently misread. A LIMIT or OFFSET comes back as a bigint. */
export function checkedValue(
  value: SqlValue | undefined,
  role: PlaceholderRole | undefined,
  index: number,
): Exclude<SqlValue, ArrayValue> {
  if (role === 'rowCount') {
    const digits = typeof value !== 'object' || value instanceof DecimalValue ? String(value) : '';
    if (/^\d{1,19}$/.test(digits) && BigInt(digits) <= largestRowCount) return BigInt(digits);
    throw refusal(index, 'is a LIMIT or OFFSET, and must be a whole number that is not negative');
  }
  if (value instanceof ArrayValue) throw refusal(index, 'is not a single SQL value');
  const problem = problemOf(value);
  if (problem !== undefined) throw refusal(index, problem);
  return value ?? null;
}
