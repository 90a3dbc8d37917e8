import { fail } from './values.js';

/** An own or inherited member, but nothing that every object inherits, such as `constructor` and `__proto__`. */
export function memberOf(target: object, name: string): unknown {
  const value = (target as Record<string, unknown>)[name];
  return value !== undefined && name in Object.prototype && !Object.hasOwn(target, name) ? undefined : value;
}

export function hasField(target: object, name: string): boolean {
  if (target instanceof Map) return target.has(name);
  return Object.hasOwn(target, name) || (name in target && !(name in Object.prototype));
}

export function capitalized(name: string): string {
  return name.charAt(0).toUpperCase() + name.slice(1);
}

/** A property of an object, or else what its `getName()` or `isName()` returns. */
export function fieldReader(name: string): (target: object) => unknown {
  const [getter, flag] = [`get${capitalized(name)}`, `is${capitalized(name)}`];
  return (target) => {
    const value = memberOf(target, name);
    if (value !== undefined) return typeof value === 'function' ? undefined : value;
    const accessor = memberOf(target, getter) ?? memberOf(target, flag);
    return typeof accessor === 'function' ? (accessor.call(target) as unknown) : undefined;
  };
}

/** A Map's keys may be numbers where a path or JSON gives their digits. */
export function entryOf(map: object, key: unknown): unknown {
  if (!(map instanceof Map)) return fieldReader(String(key))(map);
  const value: unknown = map.get(key);
  return value === undefined && typeof key === 'string' && /^-?\d+$/.test(key) ? map.get(Number(key)) : value;
}

export function itemAt(items: readonly unknown[], at: number): unknown {
  return at >= 0 && at < items.length ? items[at] : fail(`the index ${at} is outside a list of ${items.length}`);
}
