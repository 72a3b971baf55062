import { serialCommunicator } from '@ergode/kernel';
import { Shards } from '@ergode/numerics';
import fc from 'fast-check';
import { sum } from 'simple-statistics';
import { expect, test } from 'vitest';
import { firstWalker, resample } from './resample';

test('each walker gets its weight in copies, rounded either way, whichever shard holds the weight', () => {
  const weights = fc
    .array(fc.constantFrom(0, 0, 1, 2, 3, 50), { minLength: 5, maxLength: 30 })
    .filter((list) => sum(list) > 0);
  fc.assert(
    fc.property(
      weights,
      fc.integer({ min: 1, max: 5 }),
      fc.integer({ min: 1, max: 1008 }),
      (raw, shardCount, offset) => {
        const shares = raw.map((weight) => (weight * raw.length) / sum(raw));
        const layout = { shards: new Shards(serialCommunicator, shardCount), count: raw.length, width: 2 };
        const all = Float64Array.from(shares.flatMap((share, id) => [Math.log(share), id]));
        const bounds = (shard: number) => [firstWalker(layout, shard), firstWalker(layout, shard + 1)];
        const totals = Float64Array.from({ length: shardCount }, (_, shard) => sum(shares.slice(...bounds(shard))));
        resample(layout, (shard) => all.subarray(...bounds(shard).map((walker) => 2 * walker)), totals, offset / 1009);
        const parents = all.filter((_, i) => i % 2 === 1);
        shares.forEach((share, id) =>
          expect(Math.abs(parents.filter((each) => each === id).length - share)).toBeLessThan(1),
        );
        expect(all.filter((_, i) => i % 2 === 0)).toEqual(new Float64Array(raw.length));
      },
    ),
  );
});
