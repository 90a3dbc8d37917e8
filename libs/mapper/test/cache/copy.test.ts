import assert from 'node:assert/strict';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Copier } from '../../src/cache/copy/copier.js';
import { flatten } from '../../src/cache/copy/flatten.js';
import { ResultCodec } from '../../src/cache/copy/result-codec.js';
import { microsecondsOf, withMicroseconds } from '../../src/driver/microseconds.js';

/** Through the bytes that another process would get. */
function copyOf(value, classes = []): any {
  const payload = new ResultCodec([]).encode(flatten(value));
  return new Copier(new ResultCodec(classes).decode(payload)).copy();
}

it('copies any plain value exactly', () => {
  const anything = fc.anything({
    withBigInt: true,
    withMap: true,
    withSet: true,
    withNullPrototype: true,
    stringUnit: 'binary',
    key: fc.oneof(fc.string({ unit: 'binary' }), fc.constantFrom('__proto__', 'constructor', '"]};', '0', '\u2028')),
  });
  const property = fc.property(anything, (value) => assert.deepStrictEqual(copyOf(value), value));
  fc.assert(property, { seed: 3, numRuns: 500 });
});

it('keeps dates, bytes, odd numbers and broken text, and shares none of them', () => {
  const make = () => [new Date(5), Buffer.from([0, 255]), new Uint8Array([7]), -0, NaN, 2n ** 70n, '\ud800'];
  const original: any[] = make();
  const copier = new Copier(flatten(original));
  for (const [date, buffer, bytes] of [original, copier.copy() as any[]]) {
    date.setTime(9);
    buffer[0] = bytes[0] = 1;
  }
  assert.deepStrictEqual(copier.copy(), make());
  assert.deepStrictEqual(copyOf(make()), make());
});

it('keeps cycles and shared objects, at any depth', () => {
  const first: any = { index: new Map() };
  first.index.set(first, new Set([first]));
  let last = first;
  for (let count = 0; count < 50_000; count += 1) last = last.next = { first };
  const copy = copyOf(first);
  expect(copy.next.next.first === copy && copy.index.get(copy).has(copy)).toBe(true);
});

it('keeps classes without running their code, and their constants by identity', () => {
  class Colour {
    static red = new Colour();
    #secret = 1;
    secret = () => this.#secret;
  }
  let made = 0;
  class Pen {
    colour = Colour.red;
    serial = (made += 1);
  }
  const copy = copyOf(new Pen(), [Pen, Colour]);
  expect(copy).toBeInstanceOf(Pen);
  expect(copy.colour).toBe(Colour.red);
  expect(made).toBe(1);
});

it('keeps numbers that hold their own constructor', () => {
  function Big(digits) {
    Object.assign(this, { digits, constructor: Big });
  }
  Big.prototype = { isBig: true };
  const copy = copyOf(new Big([1, 5]), [Big]);
  expect([copy.constructor, copy.isBig, copy.digits]).toEqual([Big, true, [1, 5]]);
});

it('refuses what a copy would get wrong', () => {
  class Sealed {
    #amount = 1;
    get amount() {
      return this.#amount;
    }
  }
  class Heir extends Sealed {}
  const hidden = Object.defineProperty({}, 'x', { value: 1 });
  const odd = [Object.create({ x: 1 }), Object.assign([], { total: 1 }), { [Symbol()]: 1 }, { run() {} }];
  for (const value of [new Heir(), new URL('a:b'), /a/, Promise.resolve(), hidden, ...odd]) {
    expect(() => flatten({ value })).toThrow(/hidden fields|it holds/);
  }
});

it('refuses state that is kept beside the instance, however it is reached', () => {
  const inside = new WeakMap();
  const keep = (owner, grams) => inside.set(owner, grams);
  const kept = (owner) => inside.get(owner);
  class Direct {
    unit = 'g';
    weigh() {
      return inside.get(this) ?? 0;
    }
  }
  class ByGetter {
    unit = 'g';
    get grams() {
      return kept(this);
    }
  }
  class WithoutFields {
    weigh() {
      return kept(this);
    }
  }
  const weights = [new Direct(), new ByGetter(), new WithoutFields()];
  for (const weight of weights) keep(weight, 250);
  for (const value of [...weights, new Proxy({}, {}), Object.assign(new Date(), { zone: 'UTC' })]) {
    expect(() => flatten({ value })).toThrow(/hidden fields|it holds/);
  }
});

it('copies a class whose getters go by its fields, and the microseconds of a Date', () => {
  class Stay {
    from = withMicroseconds(new Date(5), 123);
    until = null;
    get nights() {
      return this.until?.days;
    }
  }
  expect(microsecondsOf(copyOf(new Stay(), [Stay]).from)).toBe(123);
});

it('never takes one class for another', () => {
  const [one, other] = [1, 2].map(() => class Twin {});
  expect(new ResultCodec([one]).encode(flatten(new other()))).toBeUndefined();
  expect(() => copyOf(new one())).toThrow('class Twin is not known');
  expect(() => copyOf(new one(), [one, other])).toThrow('class Twin is not known');
});
