import { processWide } from '../base/process-wide.js';

// A Date holds milliseconds, and a column may hold microseconds. The rest is kept beside the Date that was read, where
// no comparison or serialiser sees it, so that the same Date finds its row when it is passed back.

const remainders = processWide(
  'microseconds',
  () => new WeakMap<Date, { readonly time: number; readonly microseconds: number }>(),
);

/** Notes the microseconds, from 0 to 999, that follow the Date's last millisecond. Gives the same Date. */
export function withMicroseconds(date: Date, microseconds: number): Date {
  if (microseconds > 0) remainders.set(date, { time: date.getTime(), microseconds });
  return date;
}

/** What `withMicroseconds` noted, or 0. A Date that has since been set to another time has none. */
export function microsecondsOf(date: Date): number {
  const remainder = remainders.get(date);
  return remainder?.time === date.getTime() ? remainder.microseconds : 0;
}

/** Unlike `new Date(date)`, keeps the microseconds. */
export function copyOfDate(date: Date): Date {
  return withMicroseconds(new Date(date.getTime()), microsecondsOf(date));
}
