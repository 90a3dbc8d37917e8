import { dateTimeText, microsecondsOf, TybatisError, withMicroseconds, type TimeZone } from 'tybatis/extend';

/** The last instant that a Date can hold. It stands for `infinity`, and its negative for `-infinity`. */
const infinity = 8.64e15;
const timestampPattern =
  /^(\d{4,})-(\d\d)-(\d\d) (\d\d):(\d\d):(\d\d)(?:\.(\d{1,6}))?(?:([+-])(\d\d)(?::(\d\d))?(?::(\d\d))?)?( BC)?$/;
const [dot, plus, zero] = [0x2e, 0x2b, 0x30];

function parseTimestamp(text: string, zone: TimeZone, label: string): Date {
  if (text.endsWith('infinity')) return new Date(text === 'infinity' ? infinity : -infinity);
  const [, year, month, day, hour, minute, second, fraction = '', sign, hours, minutes = 0, seconds = 0, era] =
    timestampPattern.exec(text) ?? [];
  const microseconds = Number(fraction.padEnd(6, '0'));
  const wallClock = new Date(0);
  wallClock.setUTCFullYear(era ? 1 - Number(year) : Number(year), Number(month) - 1, Number(day));
  wallClock.setUTCHours(Number(hour), Number(minute), Number(second), Math.floor(microseconds / 1000));
  if (Number.isNaN(wallClock.getTime())) {
    const reason = `column "${label}" holds a time that no Date can stand for, or DateStyle is not ISO; cast it to text`;
    throw new TybatisError('MAPPING_FAILED', reason);
  }
  const offsetMs = (sign === '-' ? -1000 : 1000) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds));
  const instant = sign ? new Date(wallClock.getTime() - offsetMs) : zone.toInstant(wallClock);
  return withMicroseconds(instant, microseconds % 1000);
}

function pairAt(text: string, at: number): number {
  return (text.charCodeAt(at) - zero) * 10 + text.charCodeAt(at + 1) - zero;
}

/** Reads `timestamp` and `timestamptz`. The commonest form, with no offset or `+00`, is read without a pattern. */
export function timestampDecoder(zone: TimeZone, label: string): (cell: unknown) => Date {
  return (cell) => {
    const text = cell as string;
    let [end, microseconds] = [19, 0];
    if (text.charCodeAt(end) === dot) {
      end += 1;
      for (let place = 100_000; text.charCodeAt(end) >= zero; place /= 10)
        microseconds += (text.charCodeAt(end++) - zero) * place;
    }
    const isUtc = text.length === end + 3 && text.charCodeAt(end) === plus && pairAt(text, end + 1) === 0;
    const century = pairAt(text, 0);
    if ((!isUtc && text.length !== end) || text[4] !== '-' || century < 1) return parseTimestamp(text, zone, label);
    const midnight = Date.UTC(century * 100 + pairAt(text, 2), pairAt(text, 5) - 1, pairAt(text, 8));
    const seconds = pairAt(text, 11) * 3600 + pairAt(text, 14) * 60 + pairAt(text, 17);
    const date = new Date(midnight + seconds * 1000 + Math.floor(microseconds / 1000));
    return withMicroseconds(isUtc ? date : zone.toInstant(date), microseconds % 1000);
  };
}

function offsetText(offsetMs: number): string {
  if (offsetMs === 0) return '+00';
  return (offsetMs < 0 ? '-' : '+') + new Date(Math.abs(offsetMs)).toISOString().slice(11, 19).replace(/:00$/, '');
}

/** The wall-clock time with its offset. A `timestamptz` reads both, a `timestamp` the first, and a `date` the day. */
export function timestampText(instant: Date, zone: TimeZone): string {
  const time = instant.getTime();
  if (Math.abs(time) === infinity) return time > 0 ? 'infinity' : '-infinity';
  const wallClock = zone.toWallClock(instant);
  const text = dateTimeText(wallClock, microsecondsOf(instant)) + offsetText(wallClock.getTime() - time);
  const year = wallClock.getUTCFullYear();
  if (year >= 1 && year <= 9999) return text;
  const yearOfEra = String(year < 1 ? 1 - year : year).padStart(4, '0');
  return text.replace(/^[+-]?\d+/, yearOfEra) + (year < 1 ? ' BC' : '');
}

/** A zone as the server's `timezone` setting takes it. In an offset's POSIX form, east is negative. */
export function zoneSetting({ name }: TimeZone): string {
  if (name === '+00:00') return 'UTC';
  if (!/^[+-]/.test(name)) return name;
  return `<${name.replace(':', '')}>${name.startsWith('+') ? '-' : '+'}${name.slice(1)}`;
}
