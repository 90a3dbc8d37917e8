import { DecimalValue } from '../../driver/decimal-value.js';
import type { Column, SqlValue } from '../../driver/driver.js';
import { microsecondsOf } from '../../driver/microseconds.js';

/** The types of key for which IN finds what `=` would, provided that the column has the same type. */
export type KeyType = 'integer' | 'bigint' | 'text' | 'binary';

export function isExactInteger(value: unknown): boolean {
  return (typeof value === 'number' || typeof value === 'bigint') && Number.isSafeInteger(Number(value));
}

/** The type that one part of the key has in all renderings, if it is one of those. */
export function keyTypeOf(cells: readonly (SqlValue | undefined)[]): KeyType | undefined {
  if (cells.every(isExactInteger)) return 'integer';
  if (cells.every((cell) => cell instanceof Uint8Array)) return 'binary';
  const isWide = (cell: unknown): boolean => typeof cell === 'bigint' && BigInt.asIntN(64, cell) === cell;
  if (cells.every((cell) => isExactInteger(cell) || isWide(cell))) return 'bigint';
  return cells.every((cell) => typeof cell === 'string') ? 'text' : undefined;
}

export function holdsKeyType({ kind, isBitField }: Column, type: KeyType | undefined): boolean {
  if (type === 'integer' || type === 'bigint') return kind === 'integer' || kind === 'bigint';
  return kind === type && isBitField !== true;
}

/** Whether a placeholder has the same value in two renderings. When in doubt it is part of the key, which is safe. */
export function isSameValue(left: SqlValue | undefined, right: SqlValue | undefined): boolean {
  if (left instanceof Date && right instanceof Date) {
    return left.getTime() === right.getTime() && microsecondsOf(left) === microsecondsOf(right);
  }
  if (left instanceof Uint8Array && right instanceof Uint8Array) return Buffer.compare(left, right) === 0;
  if (left instanceof DecimalValue && right instanceof DecimalValue) return left.text === right.text;
  return left === right;
}
