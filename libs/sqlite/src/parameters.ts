import {
  checkedValue,
  dateTimeText,
  DecimalValue,
  microsecondsOf,
  TybatisError,
  type SqlValue,
  type StatementPlan,
  type TimeZone,
} from 'tybatis/extend';

function parameterOf(value: ReturnType<typeof checkedValue>, zone: TimeZone): unknown {
  // libsql binds every number as a REAL, which would store 1 in a text column as "1.0".
  if (typeof value === 'number') return Number.isSafeInteger(value) ? BigInt(value) : value;
  if (typeof value === 'boolean') return value ? 1n : 0n;
  if (typeof value === 'bigint') return BigInt.asIntN(64, value) === value ? value : String(value);
  if (value === null || typeof value === 'string') return value;
  if (ArrayBuffer.isView(value)) return Buffer.from(value.buffer, value.byteOffset, value.byteLength);
  if (value instanceof DecimalValue) return value.text;
  return dateTimeText(zone.toWallClock(value), microsecondsOf(value));
}

export function parametersOf(
  { roles, kind, firstValue }: StatementPlan,
  values: readonly SqlValue[],
  zone: TimeZone,
): unknown[] {
  return roles.map((role, at) => {
    const value = checkedValue(values[at], role, firstValue + at);
    if (kind === 'write' && typeof value === 'string' && value.includes('\0')) {
      const reason = `parameter ${firstValue + at + 1} holds a NUL character, after which SQLite would not give the text back`;
      throw new TybatisError('VALUE_REJECTED', reason);
    }
    return parameterOf(value, zone);
  });
}
