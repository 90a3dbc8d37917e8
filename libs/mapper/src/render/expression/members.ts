import { didYouMean } from '../../base/suggest.js';
import { collectionMethods, mapMethods } from './collection-methods.js';
import { intArgument } from './convert.js';
import { capitalized, entryOf, fieldReader, hasField, itemAt, memberOf } from './fields.js';
import type { Method, MethodTable } from './method-table.js';
import { booleanMethods, commonMethods, dateMethods, numberMethods } from './scalar-methods.js';
import { stringMethods } from './string-methods.js';
import { fail, isCollection, isMapLike, isNumeric, isPlainObject, kindOf, listOf, plain } from './values.js';

export type Reader = (target: unknown) => unknown;

const mapViews = new Set(['size', 'isEmpty', 'keys', 'keySet', 'values']);
const noMethods: MethodTable<never> = new Map();

function methodsOf(target: unknown): MethodTable<never> {
  if (typeof target === 'string') return stringMethods;
  if (isCollection(target)) return collectionMethods;
  if (isNumeric(target)) return numberMethods;
  if (typeof target === 'boolean') return booleanMethods;
  if (target instanceof Date) return dateMethods;
  return isMapLike(target) ? mapMethods : noMethods;
}

function builtIn(target: unknown, name: string): Method<unknown> | undefined {
  return methodsOf(target).get(name) as Method<unknown> | undefined;
}

/** Reads a name from anything; null has every name, as null. On a string, list or date, a name calls its getter. */
export function nameReader(name: string): Reader {
  const readField = fieldReader(name);
  const [getter, flag] = [`get${capitalized(name)}`, `is${capitalized(name)}`];
  return (value) => {
    if (value === null || value === undefined) return null;
    if (typeof value === 'object' && isPlainObject(value)) return readField(value);
    if (value instanceof Map) return entryOf(value, name);
    if (isMapLike(value)) return readField(value);
    const target = plain(value);
    const method = builtIn(target, name) ?? builtIn(target, getter) ?? builtIn(target, flag);
    return method?.length === 1 ? method(target) : fail(`${kindOf(target)} has no property "${name}"`);
  };
}

/**
 * `target.name`. A Map has `size`, `keys` and the like. So has a plain object with no such key, except in a test for
 * null: `filter.size != null` asks whether a field was given.
 */
export function propertyReader(name: string, isNullTest: boolean): Reader {
  const read = nameReader(name);
  const view = mapViews.has(name) ? mapMethods.get(name) : undefined;
  if (view === undefined) return read;
  return (target) => {
    if (target instanceof Map) return view(target);
    const isMap = !isNullTest && isMapLike(target) && isPlainObject(target) && !hasField(target, name);
    return isMap ? view(target) : read(target);
  };
}

export function readIndex(target: unknown, index: unknown): unknown {
  if (isMapLike(target)) return entryOf(target, index);
  if (typeof index === 'string') return nameReader(index)(target);
  if (isCollection(target)) return itemAt(listOf(target), intArgument(index));
  return plain(target) === null ? null : fail(`${kindOf(target)} has no items`);
}

/** A step of a `#{}` path, where digits are an index and nothing else is computed. */
export function stepReader(step: string): Reader {
  const read = nameReader(step);
  const at = Number(step);
  return /^\d+$/.test(step) ? (target) => (isCollection(target) ? itemAt(listOf(target), at) : read(target)) : read;
}

/** The object's own method, else one from the tables, else the property that `getX()`, `isX()` or `x()` stands for. */
export function methodCaller(name: string): (target: unknown, args: readonly unknown[]) => unknown {
  const stem = /^(?:get|is)(\p{Lu}.*)/u.exec(name)?.[1];
  const property = stem === undefined ? undefined : stem.charAt(0).toLowerCase() + stem.slice(1);
  const common = commonMethods.get(name);
  return (value, args) => {
    const target = plain(value);
    if (target === null) return fail(`${name}() is called on null`);
    const bean = isMapLike(target) && !(target instanceof Map) ? target : undefined;
    const own = bean && memberOf(bean, name);
    if (typeof own === 'function') return own.apply(bean, args) as unknown;
    if (bean && property !== undefined && args.length === 0 && hasField(bean, property)) return entryOf(bean, property);
    const method = builtIn(target, name);
    if (method && args.length + 1 < method.length) return fail(`${name}() needs more arguments`);
    if (method) return method(target, ...args);
    if (common) return common(value, ...args);
    if (isMapLike(target) && args.length === 0) {
      if (hasField(target, name)) return entryOf(target, name);
      if (property !== undefined && name !== 'getClass') return entryOf(target, property) ?? entryOf(target, stem);
    }
    return fail(`${kindOf(target)} has no method ${name}()${didYouMean(name, methodsOf(target).keys())}`);
  };
}
