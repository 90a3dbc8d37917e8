import { parseDateTime, utc, type TimeZone } from 'tybatis/extend';

// A raw DATETIME cell is the text protocol's `YYYY-MM-DD hh:mm:ss[.f]`, or the binary protocol's 0, 4, 7 or 11 bytes,
// one to a character: year (2), month, day, hour, minute, second, microseconds (4). Trailing zero parts are left out.

const longestPacked = 11;
const daysInMonth = [0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
const daysBeforeMonth = [0, 0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334];
const leapDaysBefore1970 = 477;

function byteAt(cell: string, at: number): number {
  return at < cell.length ? cell.charCodeAt(at) : 0;
}

function microsecondsOf(cell: string): number {
  return byteAt(cell, 7) | (byteAt(cell, 8) << 8) | (byteAt(cell, 9) << 16);
}

function digitsAt(cell: string, at: number): number {
  return cell.charCodeAt(at) * 10 + cell.charCodeAt(at + 1) - 0x30 * 11;
}

/** Cheaper than Date.UTC. NaN for a day that not every year has, which is left to the slow way. */
function midnightOf(year: number, month: number, day: number): number {
  if (year < 1 || day < 1 || day > (daysInMonth[month] ?? 0)) return NaN;
  const through = month > 2 ? year : year - 1;
  const leapDays = (through >> 2) - Math.floor(through / 100) + Math.floor(through / 400) - leapDaysBefore1970;
  return ((year - 1970) * 365 + leapDays + (daysBeforeMonth[month] ?? 0) + day - 1) * 86_400_000;
}

function packedTime(cell: string): number {
  const midnight = midnightOf(byteAt(cell, 0) | (byteAt(cell, 1) << 8), byteAt(cell, 2), byteAt(cell, 3));
  const seconds = byteAt(cell, 4) * 3600 + byteAt(cell, 5) * 60 + byteAt(cell, 6);
  return midnight + seconds * 1000 + Math.floor(microsecondsOf(cell) / 1000);
}

function textTime(cell: string): number {
  const midnight = midnightOf(digitsAt(cell, 0) * 100 + digitsAt(cell, 2), digitsAt(cell, 5), digitsAt(cell, 8));
  const seconds = digitsAt(cell, 11) * 3600 + digitsAt(cell, 14) * 60 + digitsAt(cell, 17);
  let milliseconds = 0;
  for (let at = 20; at < 23; at += 1) milliseconds = milliseconds * 10 + (byteAt(cell, at) & 0x0f);
  return midnight + seconds * 1000 + milliseconds;
}

export function wallClockOf(cell: string, decimals: number): string {
  if (cell.length > longestPacked) return cell;
  const part = (at: number): string => String(byteAt(cell, at)).padStart(2, '0');
  const year = String(byteAt(cell, 0) | (byteAt(cell, 1) << 8)).padStart(4, '0');
  const fraction = decimals === 0 ? '' : `.${String(microsecondsOf(cell)).padStart(6, '0').slice(0, decimals)}`;
  return `${year}-${part(2)}-${part(3)} ${part(4)}:${part(5)}:${part(6)}${fraction}`;
}

export function dateTimeDecoder(zone: TimeZone, label: string): (cell: unknown) => Date | null {
  return (raw) => {
    const cell = raw as string;
    const time = cell.length > longestPacked ? textTime(cell) : packedTime(cell);
    if (Number.isNaN(time)) return parseDateTime(wallClockOf(cell, 6), zone, label);
    return zone === utc ? new Date(time) : zone.toInstant(new Date(time));
  };
}
