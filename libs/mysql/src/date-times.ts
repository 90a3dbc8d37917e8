import { parseDateTime, utc, withMicroseconds, type TimeZone } from 'tybatis/extend';

// A raw DATETIME cell is `YYYY-MM-DD hh:mm:ss[.ffffff]`.

const daysInMonth = [0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
const daysBeforeMonth = [0, 0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334];
const leapDaysBefore1970 = 477;
const [millisecondsAt, microsecondsAt] = [20, 23];

function digitsAt(cell: string, at: number): number {
  return cell.charCodeAt(at) * 10 + cell.charCodeAt(at + 1) - 0x30 * 11;
}

/** Three digits of the fraction, of which any may be left out. */
function thousandthsAt(cell: string, start: number): number {
  let value = 0;
  for (let at = start; at < start + 3; at += 1)
    value = value * 10 + (at < cell.length ? cell.charCodeAt(at) & 0x0f : 0);
  return value;
}

/** Cheaper than Date.UTC. NaN for a day that not every year has, which is left to the slow way. */
function midnightOf(year: number, month: number, day: number): number {
  if (year < 1 || day < 1 || day > (daysInMonth[month] ?? 0)) return NaN;
  const through = month > 2 ? year : year - 1;
  const leapDays = (through >> 2) - Math.floor(through / 100) + Math.floor(through / 400) - leapDaysBefore1970;
  return ((year - 1970) * 365 + leapDays + (daysBeforeMonth[month] ?? 0) + day - 1) * 86_400_000;
}

function timeOf(cell: string): number {
  const midnight = midnightOf(digitsAt(cell, 0) * 100 + digitsAt(cell, 2), digitsAt(cell, 5), digitsAt(cell, 8));
  const seconds = digitsAt(cell, 11) * 3600 + digitsAt(cell, 14) * 60 + digitsAt(cell, 17);
  return midnight + seconds * 1000 + thousandthsAt(cell, millisecondsAt);
}

export function dateTimeDecoder(zone: TimeZone, label: string): (cell: unknown) => Date | null {
  return (raw) => {
    const cell = raw as string;
    const time = timeOf(cell);
    if (Number.isNaN(time)) return parseDateTime(cell, zone, label);
    const date = zone === utc ? new Date(time) : zone.toInstant(new Date(time));
    return cell.length > microsecondsAt ? withMicroseconds(date, thousandthsAt(cell, microsecondsAt)) : date;
  };
}
