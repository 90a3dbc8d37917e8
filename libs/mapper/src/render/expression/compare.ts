import { numberOf } from './convert.js';
import { entriesOf, isCollection, isNumeric, isPlainObject, listOf, plain, sizeOf } from './values.js';

function sign<Value extends string | number | bigint>(left: Value, right: Value): number {
  if (left < right) return -1;
  if (left > right) return 1;
  return left <= right ? 0 : NaN;
}

function countsAsNumber(value: unknown): boolean {
  return isNumeric(value) || typeof value === 'boolean';
}

/** -1, 0 or 1, and NaN for values that have no order between them, so that every comparison of those is false. */
export function order(leftValue: unknown, rightValue: unknown): number {
  const left = plain(leftValue);
  const right = plain(rightValue);
  if (countsAsNumber(left) || countsAsNumber(right)) return sign(numberOf(left), numberOf(right));
  if (typeof left === 'string' && typeof right === 'string') return sign(left, right);
  if (left instanceof Date && right instanceof Date) return sign(left.getTime(), right.getTime());
  return left === right ? 0 : NaN;
}

function sameObjects(left: object, right: object): boolean {
  if (isCollection(left) && isCollection(right)) {
    if (sizeOf(left) !== sizeOf(right)) return false;
    const others = listOf(right);
    const isOrdered = !(left instanceof Set && right instanceof Set);
    return listOf(left).every((item, at) => (isOrdered ? javaEquals(item, others[at]) : indexIn(others, item) >= 0));
  }
  if (![left, right].every((value) => value instanceof Map || isPlainObject(value))) return order(left, right) === 0;
  const [entries, others] = [entriesOf(left), new Map(entriesOf(right))];
  return (
    entries.length === others.size &&
    entries.every(([key, item]) => others.has(key) && javaEquals(item, others.get(key)))
  );
}

/** Java's `equals`, which converts nothing. */
export function javaEquals(leftValue: unknown, rightValue: unknown): boolean {
  const left = plain(leftValue);
  const right = plain(rightValue);
  if (left === right) return true;
  if (isNumeric(left) && isNumeric(right)) return sign(left, right) === 0;
  return (
    typeof left === 'object' && typeof right === 'object' && left !== null && right !== null && sameObjects(left, right)
  );
}

export function indexIn(items: readonly unknown[], wanted: unknown): number {
  return items.findIndex((item) => javaEquals(item, wanted));
}

/** OGNL's `==`. Beside a number or a boolean, the other side is read as a number: so `0 == ''`. */
export function equal(leftValue: unknown, rightValue: unknown): boolean {
  if (typeof leftValue === 'string' && typeof rightValue === 'string') return leftValue === rightValue;
  const left = plain(leftValue);
  const right = plain(rightValue);
  if (left === null || right === null) return left === right;
  return countsAsNumber(left) || countsAsNumber(right) ? order(left, right) === 0 : javaEquals(left, right);
}
