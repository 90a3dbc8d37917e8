// This file is all that keeps users' text from being SQL.
import {
  dateTimeText,
  DecimalValue,
  microsecondsOf,
  type PlaceholderRole,
  type SqlValue,
  type TimeZone,
} from 'tybatis/extend';
import type { Session } from './session.js';

/** How the server reads text. It is asked of the server, whose status flag for it is wrong after a procedure. */
export type Lexing = Pick<Session, 'hasBackslashEscapes' | 'readsUtf8'>;

const decimalPattern = /^-?\d{1,35}(?:\.\d{1,30})?$/;
const [mostWholeDigits, mostDecimals] = [35, 30];

function hexOf(bytes: Uint8Array): string {
  // MariaDB never takes x'…' for a number, so it would not equal the BIT that it was read from.
  if (bytes.byteLength === 0) return "x''";
  return `0x${Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength).toString('hex')}`;
}

/** Text in a form that holds nothing to escape, and means the same in every SQL mode and character set. */
export function hexText(text: string): string {
  return `_utf8mb4 ${hexOf(Buffer.from(text))}`;
}

/** Whether the server could take a character of the text for others. In GBK, its last byte can swallow a backslash. */
export function isMisread(text: string, { readsUtf8 }: Lexing): boolean {
  return !readsUtf8 && /[\u0080-\uffff]/.test(text);
}

/** A doubled quote stays inside the string in every SQL mode, which a quote after a backslash does not. */
function quoted(text: string, { hasBackslashEscapes }: Lexing): string {
  if (!/['\\]/.test(text)) return `'${text}'`;
  return `'${text.replace(hasBackslashEscapes ? /['\\]/g : /'/g, '$&$&')}'`;
}

/** An exponent makes a DOUBLE, and with it everything around inexact. It stays only where no DECIMAL would do. */
function numberText(value: number): string {
  const text = String(value);
  const [, sign, head, tail = '', power] = (text.includes('e') && /^(-?)(\d)(?:\.(\d+))?e(.+)$/.exec(text)) || [];
  if (power === undefined) return text;
  const exponent = Number(power);
  if (exponent > 0) return exponent < mostWholeDigits ? `${sign}${head}${tail.padEnd(exponent, '0')}` : text;
  return tail.length - exponent <= mostDecimals ? `${sign}0.${'0'.repeat(-exponent - 1)}${head}${tail}` : text;
}

/** As JDBC writes it: with no zero at the end of a fraction. */
function momentText(date: Date, zone: TimeZone): string {
  const text = dateTimeText(zone.toWallClock(date), microsecondsOf(date));
  return text.includes('.') ? text.replace(/0+$/, '') : text;
}

export function literalOf(value: SqlValue, role: PlaceholderRole | undefined, zone: TimeZone, lexing: Lexing): string {
  if (typeof value === 'number') return Number.isSafeInteger(value) ? String(value) : numberText(value);
  if (typeof value === 'string') {
    // In arithmetic, text would make the whole result a DOUBLE, and lose digits.
    return role === 'operand' && decimalPattern.test(value) ? value : quoted(value, lexing);
  }
  if (value === null || typeof value === 'bigint') return String(value);
  if (typeof value === 'boolean') return value ? '1' : '0';
  if (value instanceof DecimalValue) return value.text;
  if (ArrayBuffer.isView(value)) return hexOf(value);
  // Where it can become a result, its type is named, so that it comes back as a Date.
  return `${role === 'other' || role === 'operand' ? "timestamp'" : "'"}${momentText(value as Date, zone)}'`;
}
