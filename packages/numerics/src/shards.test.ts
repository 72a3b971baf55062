import { type Communicator, serialCommunicator } from '@ergode/kernel';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { bytesOf, gatherJoined, Shards } from '.';

/** Runs each rank twice: once to learn what it sends to its one `allGather`, and once with every rank's part. */
function onRanks<T>(size: number, work: (communicator: Communicator) => T) {
  const sent = Array.from({ length: size }, (): Uint8Array => new Uint8Array(0));
  const pass = () =>
    sent.map((_, rank) =>
      work({ ...serialCommunicator, rank, size, allGather: (data) => ((sent[rank] = data), sent) }),
    );
  pass();
  return pass();
}

const ranks = fc.integer({ min: 1, max: 9 });

test('shards are dealt once each, in order, and evenly', () => {
  fc.assert(
    fc.property(ranks, fc.nat(40), (size, count) => {
      const owned = onRanks(size, (communicator) => Object.values(new Shards(communicator, count).own((s) => s)));
      expect(owned.flat()).toEqual([...Array(count).keys()]);
      for (const { length } of owned) expect(Math.abs(length - count / size)).toBeLessThan(1);
    }),
  );
});

test('a sum has the bits of the sum in shard order on any number of ranks', () => {
  fc.assert(
    fc.property(ranks, fc.array(fc.double({ min: -1e9, max: 1e9, noNaN: true })), (size, terms) => {
      const sums = onRanks(size, (communicator) =>
        new Shards(communicator, terms.length).sum(2, (shard, out, at) => out.set([terms[shard], 1], at)),
      );
      for (const sum of sums) expect([...sum]).toEqual([terms.reduce((a, b) => a + b, 0), terms.length]);
    }),
  );
});

test('views of unequal length are joined in rank order', () => {
  const all = Uint32Array.of(9, 1, 2, 3, 9);
  const parts = [all.subarray(1, 3), all.subarray(3, 3), all.subarray(3, 4)];
  for (const joined of onRanks(3, (each) => gatherJoined(each, parts[each.rank])))
    expect([...joined]).toEqual([1, 2, 3]);
  expect(bytesOf(all, 2)).toHaveLength(8);
});
