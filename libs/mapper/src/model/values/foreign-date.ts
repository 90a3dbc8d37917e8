import { isDate } from 'node:util/types';

/**
 * Jest runs tests in a context of their own, where a Date from Node itself, as from `structuredClone` or `fs.stat`, is
 * no instance of `Date`. This gives such a Date as one that is, and undefined for any other value.
 */
export function foreignDate(value: unknown): Date | undefined {
  return !(value instanceof Object) && isDate(value) ? new Date(value.getTime()) : undefined;
}
