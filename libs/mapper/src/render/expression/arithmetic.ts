import { numberArgument, textOf } from './convert.js';
import { double, fail, integer, isNumeric, plain } from './values.js';

type Operation = (left: unknown, right: unknown) => unknown;

function isWhole(value: unknown): boolean {
  return Number.isInteger(value) || typeof value === 'bigint' || typeof value === 'boolean';
}

function isNumber(value: unknown): boolean {
  return isNumeric(plain(value)) || typeof value === 'boolean';
}

function longOf(value: unknown): bigint {
  const number = numberArgument(value);
  return typeof number === 'bigint' ? number : BigInt(Math.trunc(number));
}

/** OGNL takes text or null beside a number for a double, and two of those for integers. */
function numeric(
  onDoubles: (left: number, right: number) => number,
  onLongs: (left: bigint, right: bigint) => bigint,
): Operation {
  return (left, right) => {
    if ((isWhole(left) && isWhole(right)) || (!isNumber(left) && !isNumber(right))) {
      return integer(onLongs(longOf(left), longOf(right)));
    }
    return double(onDoubles(Number(numberArgument(left)), Number(numberArgument(right))));
  };
}

function divisor(value: bigint): bigint {
  return value === 0n ? fail('division by zero') : value;
}

function bitwise(operate: (left: bigint, right: bigint) => bigint): Operation {
  return (left, right) => integer(operate(longOf(left), longOf(right)));
}

const sum = numeric(
  (left, right) => left + right,
  (left, right) => left + right,
);

function add(left: unknown, right: unknown): unknown {
  if (isNumber(left) && isNumber(right)) return sum(left, right);
  const addsNull = (isNumber(left) && plain(right) === null) || (isNumber(right) && plain(left) === null);
  return addsNull ? fail('null cannot be added to a number') : textOf(left) + textOf(right);
}

function unsignedShift(value: bigint, by: bigint): bigint {
  return BigInt.asIntN(32, value) === value
    ? BigInt(Number(value) >>> Number(by & 31n))
    : BigInt.asIntN(64, BigInt.asUintN(64, value) >> (by & 63n));
}

export const arithmetic = {
  '+': add,
  '-': numeric(
    (left, right) => left - right,
    (left, right) => left - right,
  ),
  '*': numeric(
    (left, right) => left * right,
    (left, right) => left * right,
  ),
  '/': numeric(
    (left, right) => left / right,
    (left, right) => left / divisor(right),
  ),
  // OGNL drops the fractions before it takes a remainder.
  '%': numeric(
    (left, right) => Number(longOf(left) % divisor(longOf(right))),
    (left, right) => left % divisor(right),
  ),
  '&': bitwise((left, right) => left & right),
  '|': bitwise((left, right) => left | right),
  '^': bitwise((left, right) => left ^ right),
  '<<': bitwise((value, by) => BigInt.asIntN(64, value << (by & 63n))),
  '>>': bitwise((value, by) => value >> (by & 63n)),
  '>>>': bitwise(unsignedShift),
} satisfies Record<string, Operation>;

export function negate(value: unknown): unknown {
  return arithmetic['-'](isNumber(value) ? 0 : null, value);
}

export function complement(value: unknown): unknown {
  return integer(~longOf(value));
}
