import { WASM_PAGE } from '@ergode/numerics';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { HeapPool } from '.';

type Block = ReturnType<HeapPool['allocate']>;

const bytesOf = ({ heap, address, bytes }: Block) => heap.bytes.subarray(address, address + bytes);

test('blocks are aligned and apart, outlast growth, and merge again when freed', () => {
  const actions = fc.array(fc.tuple(fc.nat(40_000), fc.option(fc.nat(), { freq: 2 })), { maxLength: 40, size: 'max' });
  fc.assert(
    fc.property(actions, (list) => {
      const pool = new HeapPool();
      const first = pool.allocate(1);
      const live: { block: Block; mark: number }[] = [];
      list.forEach(([bytes, freed], mark) => {
        const block = pool.allocate(bytes);
        expect(block.address % 16).toBe(0);
        expect(bytesOf(block).fill(mark).length).toBeGreaterThanOrEqual(bytes);
        live.push({ block, mark });
        if (freed !== null) first.heap.free(live.splice(freed % live.length, 1)[0].block);
      });
      for (const { block, mark } of live) {
        expect(bytesOf(block).every((byte) => byte === mark)).toBe(true);
        first.heap.free(block);
      }
      expect(pool.allocate(2 ** 21).address).toBe(first.address + first.bytes);
    }),
    { numRuns: 30 },
  );
});

test('a pool fills a gap before it opens another memory, and gives an outsize block its own', () => {
  const pool = new HeapPool(WASM_PAGE + 4096);
  const [a, b, c] = [2000, 1900, 2000].map((bytes) => pool.allocate(bytes));
  expect([a, b, c].map(({ heap }) => pool.heaps.indexOf(heap))).toEqual([0, 0, 1]);
  a.heap.free(a);
  const reused = pool.allocate(1000);
  expect([pool.heaps.indexOf(reused.heap), reused.address]).toEqual([0, a.address]);
  expect(pool.heaps.indexOf(pool.allocate(100_000).heap)).toBe(2);
});
