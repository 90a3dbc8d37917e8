// Reads what the application passed to a table method.
import { TybatisError } from '../../base/tybatis-error.js';
import type { Table, TableRow } from '../../model/table.js';
import { isMapLike, isPlainObject } from '../expression/values.js';

export function refuseArgument(reason: string): never {
  throw new TybatisError('INVALID_ARGUMENT', reason);
}

function isRow(value: unknown): value is TableRow {
  return isMapLike(value) && !(value instanceof Map) && !(value instanceof Promise);
}

/** A plain copy with only the columns that have a value. */
export function rowOf({ columns }: Table, given: unknown, what = 'a row'): TableRow {
  if (!isRow(given)) refuseArgument(`${what} must be an object with the table's properties`);
  const row: TableRow = {};
  for (const { property } of columns) {
    const value = given[property];
    if (value !== undefined) row[property] = value;
  }
  return row;
}

export function listOf(given: unknown): unknown[] {
  if (!Array.isArray(given) && !(given instanceof Set)) refuseArgument('this method takes an array or a Set');
  return [...(given as Iterable<unknown>)];
}

export function missingKey({ key }: Table, row: TableRow): string[] {
  return key.map(({ property }) => property).filter((property) => (row[property] ?? null) === null);
}

/** The key's properties, from an object that has them or from the lone value of a simple key. */
export function keyOf(table: Table, id: unknown): TableRow {
  const properties = table.key.map(({ property }) => property);
  const isHolder = isRow(id) && (isPlainObject(id) || properties.some((property) => property in id));
  if (!isHolder && properties.length > 1) refuseArgument(`an id must be an object with ${properties.join(' and ')}`);
  const key = Object.fromEntries(properties.map((property) => [property, isHolder ? id[property] : id]));
  const [missing] = missingKey(table, key);
  if (missing !== undefined) refuseArgument(`the key "${missing}" has no value`);
  return key;
}
