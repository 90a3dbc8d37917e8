import { TybatisError } from '../errors/tybatis-error.js';
import { dayMs, type TimeZone } from './time-zone.js';

const zeroDate = '0000-00-00';
const dateTimePattern = /^(\d{4}-\d\d-\d\d)(?:[ T](\d\d:\d\d(?::\d\d(?:\.\d+)?)?) ?(Z|[+-]\d\d:\d\d)?)?$/;
const jsonStringOrNumberPattern = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;

/** A number while that is exact, and a string beyond. */
export function exactInteger(value: bigint): number | string {
  const number = Number(value);
  return Number.isSafeInteger(number) ? number : String(value);
}

const digitPairs = Array.from({ length: 100 }, (_, value) => String(value).padStart(2, '0'));

function twoDigits(value: number): string {
  return digitPairs[value] ?? String(value);
}

/** As SQL writes it, with no fraction when that is zero, so that it equals `CURRENT_TIMESTAMP` as text too. */
export function dateTimeText(wallClock: Date): string {
  // toISOString takes several times as long, which shows in a bulk insert.
  const year = String(wallClock.getUTCFullYear()).padStart(4, '0');
  const day = `${year}-${twoDigits(wallClock.getUTCMonth() + 1)}-${twoDigits(wallClock.getUTCDate())} `;
  const ms = wallClock.getTime() - Math.floor(wallClock.getTime() / dayMs) * dayMs;
  const seconds = Math.floor(ms / 1000);
  const minutes = Math.floor(seconds / 60);
  const time = `${twoDigits(Math.floor(minutes / 60))}:${twoDigits(minutes % 60)}:${twoDigits(seconds % 60)}`;
  const fraction = ms % 1000;
  return day + (fraction === 0 ? time : `${time}.${twoDigits(Math.floor(fraction / 10))}${fraction % 10}`);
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
  return offset === undefined ? zone.toInstant(date) : date;
}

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
