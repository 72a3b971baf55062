import fc from 'fast-check';
import { expect, test } from 'vitest';
import { buildAliasTable } from './alias-table';

const weight = fc.oneof(fc.constantFrom(0, 0, 1, 0.1, 1 / 3), fc.double({ min: 1e-12, max: 10, noNaN: true }));

test('an alias table gives each index its share, and never a zero weight', () => {
  fc.assert(
    fc.property(fc.array(weight, { minLength: 1, maxLength: 60 }), fc.constantFrom(1e-300, 1, 1e300), (list, scale) => {
      const weights = Float64Array.from(list, (each) => each * scale);
      const cutoffs = new Float64Array(list.length);
      const aliases = new Uint32Array(list.length);
      const total = buildAliasTable(weights, cutoffs, aliases);
      expect(total).toBe(weights.reduce((sum, each) => sum + each));
      if (total === 0) return;
      const drawn = new Float64Array(list.length);
      cutoffs.forEach((cutoff, k) => {
        expect(cutoff >= 0 && cutoff <= 1).toBe(true);
        drawn[k] += cutoff / list.length;
        drawn[aliases[k]] += (1 - cutoff) / list.length;
      });
      weights.forEach((each, k) =>
        each === 0 ? expect(drawn[k]).toBe(0) : expect(drawn[k]).toBeCloseTo(each / total, 13),
      );
    }),
    { numRuns: 500 },
  );
});

test('a table may overwrite its weights', () => {
  const table = Float64Array.of(1, 0, 3);
  const aliases = new Uint32Array(3);
  expect(buildAliasTable(table, table, aliases)).toBe(4);
  expect([...table]).toEqual([0.75, 0, 1]);
  expect([...aliases]).toEqual([2, 2, 2]);
});
