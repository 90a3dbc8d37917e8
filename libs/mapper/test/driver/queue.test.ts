import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Queue } from '../../src/base/queue.js';

it('keeps the order of arrival, whoever leaves and however often', () => {
  const steps = fc.array(fc.option(fc.nat(), { freq: 2 }), { maxLength: 40, size: 'max' });
  fc.assert(
    fc.property(steps, (leavers) => {
      const queue = new Queue();
      const places = [queue.add(0)];
      let expected = [0];
      for (const leaver of leavers) {
        if (leaver === null) {
          expected.push(places.length);
          places.push(queue.add(places.length));
        } else {
          const item = leaver % places.length;
          expect(queue.remove(places[item])).toBe(expected.includes(item));
          expected = expected.filter((other) => other !== item);
        }
        expect(queue.places().map(({ item }) => item)).toEqual(expected);
        expect([queue.size, queue.first?.item]).toEqual([expected.length, expected[0]]);
      }
    }),
    { seed: 1 },
  );
});
