import type { SqlValue } from '../driver/driver.js';
import type { BoundSql } from '../model/bound-sql.js';

/** Quotes, a prefix, or a whole number or date. */
const bytesAround = 32;

function valueBytes(value: SqlValue): number {
  if (typeof value === 'string') return 2 * Buffer.byteLength(value);
  if (value instanceof Uint8Array) return 2 * value.length;
  return value === null || value instanceof Date || typeof value === 'number' ? 0 : String(value).length;
}

/** The most that a statement takes on the wire, where escapes or hex can double a value. */
export function bytesOf({ sql, values }: Pick<BoundSql, 'sql' | 'values'>): number {
  return values.reduce<number>((sum, value) => sum + valueBytes(value) + bytesAround, Buffer.byteLength(sql));
}
