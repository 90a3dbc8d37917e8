import { isDate } from 'node:util/types';
import {
  ArrayValue,
  checkedValue,
  DecimalValue,
  type PlaceholderRole,
  type SqlValue,
  type TimeZone,
} from 'tybatis/extend';
import { timestampText } from './date-times.js';
import type { Parameter } from './protocol.js';

/**
 * One letter for what the server is told of a value: `i`nteger, `l`ong, `n`umeric, `f`raction, `b`oolean, he`x` for
 * bytes, `s`tring, `d`ate, `u`nknown for NULL, and `o`ut. A capital is an array of those.
 */
function kindOf(value: SqlValue): string {
  if (typeof value === 'string') return 's';
  if (typeof value === 'number') return (value | 0) === value ? 'i' : Number.isSafeInteger(value) ? 'l' : 'f';
  if (typeof value === 'boolean') return 'b';
  if (typeof value === 'bigint') return BigInt.asIntN(64, value) === value ? 'l' : 'n';
  if (value === null) return 'u';
  if (value instanceof DecimalValue) return 'n';
  if (!(value instanceof ArrayValue)) return isDate(value) ? 'd' : 'x';
  const kinds = new Set(value.items.map((item) => kindOf(item).toUpperCase()));
  kinds.delete('U');
  const numbers = ['N', 'F', 'L', 'I'].filter((kind) => kinds.has(kind));
  return (kinds.size === numbers.length ? numbers[0] : kinds.size === 1 ? [...kinds][0] : undefined) ?? 'U';
}

function bufferOf(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

function itemText(item: SqlValue, zone: TimeZone, index: number): string {
  const text = parameterOf(item, zone, index);
  if (text === null) return 'NULL';
  if (typeof text !== 'string') return `"\\\\x${text.toString('hex')}"`;
  return item instanceof ArrayValue ? text : `"${text.replace(/["\\]/g, '\\$&')}"`;
}

function parameterOf(value: SqlValue | undefined, zone: TimeZone, index: number): Parameter {
  if (typeof value === 'string' || value === null) return value;
  if (value instanceof ArrayValue) return `{${value.items.map((item) => itemText(item, zone, index)).join()}}`;
  // The server takes more years than `checkedValue` does.
  if (isDate(value) && !Number.isNaN(value.getTime())) return timestampText(value, zone);
  const checked = checkedValue(value, undefined, index);
  return ArrayBuffer.isView(checked) ? bufferOf(checked) : String(checked);
}

export interface Bound {
  readonly parameters: readonly Parameter[];
  /** A letter for each value. */
  readonly kinds: string;
}

/** `outs` has the positions of the values that only come back. */
export function bind(
  values: readonly SqlValue[],
  roles: readonly PlaceholderRole[],
  zone: TimeZone,
  outs?: ReadonlySet<number>,
): Bound {
  const parameters: Parameter[] = [];
  let kinds = '';
  for (let index = 0; index < values.length; index += 1) {
    const given = values[index];
    // LIMIT NULL means no limit.
    const value = roles[index] === 'rowCount' && given !== null ? checkedValue(given, 'rowCount', index) : given;
    parameters.push(parameterOf(value, zone, index));
    kinds += outs?.has(index) ? 'o' : kindOf(value ?? null);
  }
  return { parameters, kinds };
}
