import { indexIn, javaEquals } from './compare.js';
import { intArgument, listArgument, textOf } from './convert.js';
import { entryOf, hasField, itemAt } from './fields.js';
import { byNames, type Method } from './method-table.js';
import { checkRange } from './string-methods.js';
import { entriesOf, listOf, MapEntry, sizeOf, type Collection } from './values.js';

function subList(items: Collection, from: unknown, to: unknown): unknown[] {
  const [start, end] = [intArgument(from), intArgument(to)];
  checkRange(start, end, sizeOf(items));
  return listOf(items).slice(start, end);
}

export function contains(items: Collection, wanted: unknown): boolean {
  return (items instanceof Set && items.has(wanted)) || indexIn(listOf(items), wanted) >= 0;
}

export const collectionMethods = byNames<Method<Collection>>({
  'size length': sizeOf,
  isEmpty: (items) => sizeOf(items) === 0,
  contains,
  containsAll: (items, others) => listArgument(others).every((other) => contains(items, other)),
  get: (items, at) => itemAt(listOf(items), intArgument(at)),
  getFirst: (items) => itemAt(listOf(items), 0),
  getLast: (items) => itemAt(listOf(items), sizeOf(items) - 1),
  indexOf: (items, wanted) => indexIn(listOf(items), wanted),
  lastIndexOf: (items, wanted) => listOf(items).findLastIndex((item) => javaEquals(item, wanted)),
  subList,
  toArray: listOf,
  // MyBatis wraps a lone list in a map, so that mappers can say `_parameter.list`.
  'list collection array': (items) => items,
  reversed: (items) => listOf(items).toReversed(),
  // Mappers use it only to reach the first item.
  iterator: (items) => ({ hasNext: () => sizeOf(items) > 0, next: () => itemAt(listOf(items), 0) }),
});

export function entryCount(map: object): number {
  return map instanceof Map ? map.size : Object.keys(map).length;
}

function containsKey(map: object, key: unknown): boolean {
  return map instanceof Map ? map.has(key) : hasField(map, textOf(key));
}

function valuesOf(map: object): unknown[] {
  return entriesOf(map).map(([, value]) => value);
}

export const mapMethods = byNames<Method<object>>({
  size: entryCount,
  isEmpty: (map) => entryCount(map) === 0,
  get: entryOf,
  getOrDefault: (map, key, fallback) => (containsKey(map, key) ? entryOf(map, key) : fallback),
  containsKey,
  containsValue: (map, wanted) => contains(valuesOf(map), wanted),
  'keySet keys': (map) => new Set(entriesOf(map).map(([key]) => key)),
  values: valuesOf,
  entrySet: (map) => entriesOf(map).map(([key, value]) => new MapEntry(key, value)),
});
