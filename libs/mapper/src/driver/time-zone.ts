import { TybatisError } from '../base/tybatis-error.js';

/** The zone of a database's wall-clock times. A wall-clock time is given as the instant that reads the same in UTC. */
export interface TimeZone {
  /** An offset such as `+09:00`, or an IANA name. */
  readonly name: string;
  /** What the zone's clocks show at that instant, in the UTC fields of the result. */
  toWallClock(instant: Date): Date;
  /** The instant at which the zone's clocks show the UTC fields of `wallClock`. */
  toInstant(wallClock: Date): Date;
}

export const dayMs = 86_400_000;
const offsetPattern = /^(?:GMT|UTC)?([+ -])(\d{1,2})(?::(\d\d)(?::(\d\d))?)?$/;

/** The zone in which a wall-clock time is its own instant. */
export const utc: TimeZone = { name: '+00:00', toWallClock: (date) => date, toInstant: (date) => date };

function offsetMsOf(text: string): number | undefined {
  const [, sign, hours, minutes = 0, seconds = 0] = offsetPattern.exec(text) ?? [];
  if (sign === undefined || Number(hours) > 14 || Number(minutes) > 59) return undefined;
  return (sign === '-' ? -1000 : 1000) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds));
}

function fixedZone(offsetMs: number): TimeZone {
  return {
    name: (offsetMs < 0 ? '-' : '+') + new Date(Math.abs(offsetMs)).toISOString().slice(11, 16),
    toWallClock: (instant) => new Date(instant.getTime() + offsetMs),
    toInstant: (wallClock) => new Date(wallClock.getTime() - offsetMs),
  };
}

function namedZone(name: string): TimeZone {
  const format = new Intl.DateTimeFormat('en-US', { timeZone: name, timeZoneName: 'longOffset' });
  const offsetAt = (time: number): number => offsetMsOf(format.format(time).split(' ').at(-1) ?? '') ?? 0;
  return {
    name,
    toWallClock: (instant) => new Date(instant.getTime() + offsetAt(instant.getTime())),
    toInstant(wallClock): Date {
      // A time that a clock change repeats or skips takes the offset from before the change.
      const time = wallClock.getTime();
      const [before, after] = [offsetAt(time - dayMs), offsetAt(time + dayMs)];
      const isAfter = before !== after && offsetAt(time - before) !== before && offsetAt(time - after) === after;
      return new Date(time - (isAfter ? after : before));
    },
  };
}

/** Reads `UTC`, an offset or an IANA name, and fails with INVALID_CONFIG on anything else. */
export function timeZoneOf(option: string): TimeZone {
  // A plus sign in a URL's query arrives as a space, which the pattern allows.
  const offsetMs = /^(?:Z|UTC|GMT|Etc\/UTC)$/i.test(option) ? 0 : offsetMsOf(option);
  if (offsetMs !== undefined) return offsetMs === 0 ? utc : fixedZone(offsetMs);
  try {
    return namedZone(option);
  } catch (cause) {
    const reason = `timezone must be "UTC", an offset such as "+09:00" or a name such as "Asia/Seoul", not "${option}"`;
    throw new TybatisError('INVALID_CONFIG', reason, { cause });
  }
}
