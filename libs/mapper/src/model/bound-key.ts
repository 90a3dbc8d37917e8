import { ArrayValue } from '../driver/array-value.js';
import { DecimalValue } from '../driver/decimal-value.js';
import type { SqlValue } from '../driver/driver.js';
import { microsecondsOf } from '../driver/microseconds.js';
import type { BoundSql } from './bound-sql.js';

function valueKey(value: SqlValue): string {
  if (typeof value === 'string') return `s${value.length}:${value}`;
  if (value instanceof Date) return `d${value.getTime()}.${microsecondsOf(value)};`;
  if (value instanceof Uint8Array) return `x${Buffer.from(value).toString('hex')};`;
  if (value instanceof DecimalValue) return `n${value.text};`;
  if (value instanceof ArrayValue) return `[${value.items.map(valueKey).join('')}]`;
  return `${typeof value === 'bigint' ? 'i' : 'v'}${String(value)};`;
}

/** Equal for two calls exactly when they run the same statement with the same SQL and values. */
export function boundKey(statementId: string, { sql, values }: Pick<BoundSql, 'sql' | 'values'>): string {
  let key = `${statementId.length}:${statementId}${sql.length}:${sql}`;
  for (const value of values) key += valueKey(value);
  return key;
}
