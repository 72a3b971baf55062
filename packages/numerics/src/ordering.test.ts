import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Ordering } from './ordering';

test('any values are sorted, with ties and with differences below single precision', () => {
  const value = fc.oneof(
    fc.double({ noNaN: true, noDefaultInfinity: true }).map((x) => x + 0),
    fc.integer({ min: -40, max: 40 }).map((k) => 3 + k * 1e-15),
  );
  fc.assert(
    fc.property(fc.array(value, { size: 'medium' }), fc.constantFrom(0, 3, -1e30), (list, origin) => {
      const [values, ordering] = [Float64Array.from(list), new Ordering(list.length)];
      ordering.sort(values, origin, 2);
      expect(ordering.sorted).toEqual(values.toSorted());
      expect(Float64Array.from(ordering.places, (place) => values[place])).toEqual(ordering.sorted);
      expect(new Set(ordering.places).size).toBe(list.length);
    }),
  );
});
