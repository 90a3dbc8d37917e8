import { simpleName } from '../../model/values/name-table.js';
import { byNames } from './method-table.js';
import { isMapLike, isNumeric, isPlainObject, plain, WholeDouble } from './values.js';

type Test = (value: unknown) => boolean;

const jdkTests = byNames<Test>({
  Object: () => true,
  'String CharSequence': (value) => typeof plain(value) === 'string',
  Boolean: (value) => typeof value === 'boolean',
  Number: (value) => isNumeric(plain(value)),
  'Integer Short Byte': (value) => typeof value === 'number' && (value | 0) === value,
  'Long BigInteger': (value) => typeof value === 'bigint' || (Number.isInteger(value) && (Number(value) | 0) !== value),
  'Double Float BigDecimal': (value) =>
    value instanceof WholeDouble || (typeof value === 'number' && !Number.isInteger(value)),
  'Date Timestamp Instant LocalDateTime Temporal': (value) => value instanceof Date,
  'List ArrayList LinkedList': Array.isArray,
  'Set HashSet LinkedHashSet TreeSet': (value) => value instanceof Set,
  'Collection Iterable': (value) => Array.isArray(value) || value instanceof Set,
  'Map HashMap LinkedHashMap TreeMap': (value) => value instanceof Map || (isMapLike(value) && isPlainObject(value)),
});

function descendsFrom(value: object, className: string): boolean {
  const prototype = Object.getPrototypeOf(value) as { constructor?: { name?: unknown } } | null;
  return prototype !== null && (prototype.constructor?.name === className || descendsFrom(prototype, className));
}

/** A JDK class stands for a kind of value, and any other for the JavaScript class with the same simple name. */
export function instanceTest(className: string): Test {
  const name = simpleName(className);
  const jdkTest = name === className || className.startsWith('java.') ? jdkTests.get(name) : undefined;
  return (value) => plain(value) !== null && (jdkTest ? jdkTest(value) : isMapLike(value) && descendsFrom(value, name));
}
