import { copyOfDate } from '../driver/microseconds.js';
import { copyOfBytes } from '../model/values/bind-value.js';
import { foreignDate } from '../model/values/foreign-date.js';
import { isObject } from '../model/values/property-path.js';

const deepestCopy = 32;

/** With methods or accessors, an object may hold private state, which a copy would lack. */
function holdsOnlyData(value: object): boolean {
  const prototype = Reflect.getPrototypeOf(value);
  if (prototype === null || prototype === Object.prototype) return true;
  return Reflect.ownKeys(prototype).length <= 1 && holdsOnlyData(prototype);
}

/** The parameters as they are now, for a statement that can only be bound later. What cannot be copied is shared. */
export function snapshotOf(value: unknown, copies = new Map<object, unknown>(), depth = 0): unknown {
  if (!isObject(value) || depth > deepestCopy) return value;
  if (value instanceof Date) return copyOfDate(value);
  if (value instanceof Uint8Array) return copyOfBytes(value);
  const date = foreignDate(value);
  if (date) return date;
  if (copies.has(value)) return copies.get(value);
  // What leads back to a value that is still being copied leads to the original.
  copies.set(value, value);
  const copyOf = (part: unknown): unknown => snapshotOf(part, copies, depth + 1);
  let copy: unknown = value;
  if (Array.isArray(value)) copy = value.map(copyOf);
  else if (value instanceof Set) copy = new Set(Array.from(value, copyOf));
  else if (value instanceof Map) copy = new Map(Array.from(value, ([key, part]) => [key, copyOf(part)]));
  else if (holdsOnlyData(value)) {
    const members = Object.getOwnPropertyDescriptors(value);
    for (const member of Object.values(members)) if ('value' in member) member.value = copyOf(member.value);
    copy = Object.create(Reflect.getPrototypeOf(value), members);
  }
  copies.set(value, copy);
  return copy;
}
