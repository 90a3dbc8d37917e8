import { TybatisError } from '../base/tybatis-error.js';
import { withMicroseconds } from './microseconds.js';
import { dayMs, type TimeZone } from './time-zone.js';

const zeroDate = '0000-00-00';
const dateTimePattern = /^(\d{4}-\d\d-\d\d)(?:[ T](\d\d:\d\d(?::\d\d(?:\.\d+)?)?) ?(Z|[+-]\d\d:\d\d)?)?$/;
const jsonStringOrNumberPattern = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;

/** A number while that is exact, and a string beyond. */
export function exactInteger(value: bigint): number | string {
  const number = Number(value);
  return Number.isSafeInteger(number) ? number : String(value);
}

const [dash, space, colon, dot] = [0x2d, 0x20, 0x3a, 0x2e];

/** The character code of a number's digit at this place. */
function digit(value: number, place: number): number {
  return 0x30 + (((value / place) | 0) % 10);
}

/** As SQL writes it, with no fraction when that is zero, so that it equals `CURRENT_TIMESTAMP` as text too. */
export function dateTimeText(wallClock: Date, microseconds = 0): string {
  const [year, month, day] = [wallClock.getUTCFullYear(), wallClock.getUTCMonth() + 1, wallClock.getUTCDate()];
  if (!(year >= 0 && year <= 9999)) return wallClock.toISOString().replace('T', ' ').slice(0, -1);
  const ms = (wallClock.getTime() - Math.floor(wallClock.getTime() / dayMs) * dayMs) | 0;
  const [hour, minute, second] = [(ms / 3_600_000) | 0, ((ms / 60_000) | 0) % 60, ((ms / 1000) | 0) % 60];
  // toISOString takes several times as long, which shows in a bulk insert.
  // prettier-ignore
  const text = String.fromCharCode(
    digit(year, 1000), digit(year, 100), digit(year, 10), digit(year, 1), dash,
    digit(month, 10), digit(month, 1), dash, digit(day, 10), digit(day, 1), space,
    digit(hour, 10), digit(hour, 1), colon, digit(minute, 10), digit(minute, 1), colon,
    digit(second, 10), digit(second, 1), dot, digit(ms, 100), digit(ms, 10), digit(ms, 1),
  );
  if (microseconds > 0) return text + String(microseconds).padStart(3, '0');
  return ms % 1000 === 0 ? text.slice(0, -4) : text;
}

/** The zero date is null. Any other time that does not exist fails, since no Date could stand for it. */
export function parseDateTime(text: string, zone: TimeZone, label: string): Date | null {
  if (text.startsWith(zeroDate)) return null;
  const [, day = '', time = '00:00', offset] = dateTimePattern.exec(text) ?? [];
  const date = new Date(`${day}T${time}${offset ?? 'Z'}`);
  if (Number.isNaN(date.getTime()) || new Date(day).getUTCDate() !== Number(day.slice(8))) {
    const reason = `column "${label}" holds a date that does not exist; select CAST(... AS CHAR) to read it as text`;
    throw new TybatisError('MAPPING_FAILED', reason);
  }
  const microseconds = Number(time.slice('00:00:00.000'.length).padEnd(3, '0').slice(0, 3));
  return withMicroseconds(offset === undefined ? zone.toInstant(date) : date, microseconds);
}

/** A DATE stays its text, but for MySQL's zero date, which is null. */
export function decodeDate(cell: unknown): unknown {
  return cell === zeroDate ? null : cell;
}

function quoteIfInexact(token: string): string {
  return /^-?\d+$/.test(token) && !Number.isSafeInteger(Number(token)) ? `"${token}"` : token;
}

/** Integers that a number cannot hold become strings, as BIGINT columns do. */
export function jsonDecoder(label: string): (cell: unknown) => unknown {
  return (cell) => {
    const text = String(cell);
    try {
      return JSON.parse(
        /\d{16}/.test(text) ? text.replace(jsonStringOrNumberPattern, quoteIfInexact) : text,
      ) as unknown;
    } catch {
      // The parser's own message quotes the text.
      throw new TybatisError('MAPPING_FAILED', `column "${label}" does not hold valid JSON`);
    }
  };
}
