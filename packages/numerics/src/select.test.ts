import fc from 'fast-check';
import { expect, test } from 'vitest';
import { selectKthLargest } from './select';

const value = fc.oneof(
  fc.integer({ min: -2, max: 2 }),
  fc.double({ noNaN: true }).map((each) => each + 0),
);

test('selection agrees with a sort, and moves the largest values to the front', () => {
  fc.assert(
    fc.property(fc.array(value, { minLength: 1, maxLength: 200, size: 'max' }), fc.nat(), (list, pick) => {
      const k = 1 + (pick % list.length);
      const sorted = Float64Array.from(list).sort().reverse();
      const values = Float64Array.from(list);
      expect(selectKthLargest(values, k)).toBe(sorted[k - 1]);
      expect(values.slice(0, k).sort().reverse()).toEqual(sorted.slice(0, k));
      expect(values.sort().reverse()).toEqual(sorted);
    }),
  );
});

test.each([0, 4, 1.5])('there is no value number %d among three', (k) => {
  expect(() => selectKthLargest(Float64Array.of(1, 2, 3), k)).toThrow(RangeError);
});
