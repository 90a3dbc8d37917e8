import {
  checkedValue,
  dateTimeText,
  TybatisError,
  type PlaceholderRole,
  type SqlValue,
  type TimeZone,
} from 'tybatis/extend';
import mysql2 from 'mysql2';
import type { Plan } from './plans.js';
import type { Session } from './session.js';

// A value is given the same SQL type whether it travels as a parameter or as a literal.

const { LONGLONG, NEWDECIMAL } = mysql2.TypedParameter;
const decimalPattern = /^-?\d{1,35}(?:\.\d{1,30})?$/;
/** From here on, the server writes a DOUBLE with an exponent. */
const plainDoubleLimit = 1e15;
/** At most this much goes with each parameter, and with the packet itself. */
const framingBytes = 16;

/** In arithmetic, text or a DOUBLE would make the whole result a DOUBLE, and lose digits. */
function isExactOperand(value: string | number, role: PlaceholderRole | undefined): boolean {
  return role === 'operand' && decimalPattern.test(String(value));
}

function typedInteger(value: bigint): unknown {
  if (BigInt.asIntN(64, value) === value) return LONGLONG(value);
  return BigInt.asUintN(64, value) === value ? LONGLONG.unsigned(value) : NEWDECIMAL(String(value));
}

function parameterOf(value: SqlValue, role: PlaceholderRole | undefined, zone: TimeZone): unknown {
  // Both servers take a LIMIT as digits, which mysql2 encodes several times faster than a typed integer.
  if (role === 'rowCount' && typeof value === 'bigint') return String(value);
  if (typeof value === 'number' && Number.isSafeInteger(value)) {
    return role === 'plain' && Math.abs(value) < plainDoubleLimit ? value : LONGLONG(value);
  }
  if (typeof value === 'string' || typeof value === 'number') {
    if (!isExactOperand(value, role)) return value;
    return /^-?\d+$/.test(String(value)) ? typedInteger(BigInt(value)) : NEWDECIMAL(String(value));
  }
  if (typeof value === 'bigint') return typedInteger(value);
  return value === null || typeof value === 'boolean' || ArrayBuffer.isView(value) ? value : zone.toWallClock(value);
}

/** The server answers a larger packet by closing the connection, which would leave the outcome unknown. */
function checkSize(parts: readonly unknown[], { maxPacketBytes }: Session): void {
  let bytes = (parts.length + 1) * framingBytes;
  let characters = 0;
  for (const part of parts) {
    if (typeof part === 'string') characters += part.length;
    else if (ArrayBuffer.isView(part)) bytes += part.byteLength;
  }
  if (bytes + characters * 3 < maxPacketBytes) return;
  for (const part of parts) if (typeof part === 'string') bytes += Buffer.byteLength(part);
  if (bytes < maxPacketBytes) return;
  const reason = `the statement takes about ${bytes} bytes, and the server's max_allowed_packet is ${maxPacketBytes}`;
  throw new TybatisError('LIMIT_EXCEEDED', reason);
}

export function parametersOf(
  { roles, firstValue, sources }: Plan,
  values: readonly SqlValue[],
  zone: TimeZone,
  session: Session,
): unknown[] {
  const own = roles.map((role, at) => parameterOf(checkedValue(values[at], role, firstValue + at), role, zone));
  const parameters = sources?.map((source) => own[source]) ?? own;
  checkSize(parameters, session);
  return parameters;
}

function hexOf(bytes: Uint8Array): string {
  return `x'${Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength).toString('hex')}'`;
}

function quoted(text: string, { hasBackslashEscapes }: Session): string {
  if (!/['\\]/.test(text)) return `'${text}'`;
  return `'${text.replace(hasBackslashEscapes ? /['\\]/g : /'/g, '$&$&')}'`;
}

export function literalOf(
  value: SqlValue,
  role: PlaceholderRole | undefined,
  zone: TimeZone,
  session: Session,
): string {
  if (typeof value === 'string') return isExactOperand(value, role) ? value : quoted(value, session);
  if (typeof value === 'number') {
    return Number.isSafeInteger(value) || isExactOperand(value, role) ? String(value) : value.toExponential();
  }
  if (value === null || typeof value === 'bigint') return String(value);
  if (typeof value === 'boolean') return value ? '1' : '0';
  if (ArrayBuffer.isView(value)) return hexOf(value);
  return `${role === 'joined' ? "'" : "timestamp'"}${dateTimeText(zone.toWallClock(value))}'`;
}

/** The statement with its values written in. `variables` replaces some placeholders, by their index in the call. */
export function textOf(
  { fragments, roles, firstValue, isCertain }: Plan,
  values: readonly SqlValue[],
  zone: TimeZone,
  session: Session,
  variables?: ReadonlyMap<number, string>,
): string {
  let text = fragments[0] ?? '';
  for (let at = 0; at < roles.length; at += 1) {
    const role = roles[at];
    const value = checkedValue(values[at], role, firstValue + at);
    // Where the server may see a comment or a string around the placeholder, text must be unable to end it.
    const isRisky = !isCertain && typeof value === 'string' && /["`\n]|\*\//.test(value);
    if (isRisky && role === 'joined') {
      const reason = `parameter ${firstValue + at + 1} cannot be joined safely to a literal in this SQL; use concat()`;
      throw new TybatisError('INVALID_PARAMETER', reason);
    }
    const literal = isRisky ? `_utf8mb4 ${hexOf(Buffer.from(value))}` : literalOf(value, role, zone, session);
    text += (variables?.get(firstValue + at) ?? literal) + (fragments[at + 1] ?? '');
  }
  checkSize([text], session);
  return text;
}
