import type { TimeZone } from 'tybatis/extend';

const steadySinceYear = 2000;
const weekMs = 7 * 86_400_000;
const known = new WeakMap<TimeZone, string | false>();

function steadyOffsetOf(zone: TimeZone): string | false {
  const offsetAt = (time: number): number => zone.toWallClock(new Date(time)).getTime() - time;
  const offsetMs = offsetAt(Date.now());
  for (let time = Date.UTC(steadySinceYear, 0); time < Date.now() + 53 * weekMs; time += weekMs) {
    if (offsetAt(time) !== offsetMs) return false;
  }
  return (offsetMs < 0 ? '-' : '+') + new Date(Math.abs(offsetMs)).toISOString().slice(11, 16);
}

/**
 * For a server that knows no zone by name, as MariaDB is installed. An offset such as `+08:00` stands in for a zone whose
 * clocks do not change. For any other it would put NOW() and TIMESTAMP columns an hour off for half of the year.
 */
export function offsetInPlaceOf(zone: TimeZone): string {
  const offset = known.get(zone) ?? steadyOffsetOf(zone);
  known.set(zone, offset);
  if (offset !== false) return offset;
  throw new Error(
    `the server does not know the time zone ${zone.name}, whose clocks have changed since ${steadySinceYear}; ` +
      'load its zone tables with mysql_tzinfo_to_sql, or give timezone as an offset',
  );
}
