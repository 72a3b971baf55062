import { type Communicator, serialCommunicator } from '@ergode/kernel';
import { deriveRandom } from '@ergode/numerics';
import { pivotal } from '@ergode/plugin-compressors';
import { matrix } from '@ergode/plugin-matrix';
import { compressColumn, HeapPool, Parents, ShardedVector, spawn, VectorSpace } from '@ergode/sparse-vector';
import { testContext } from '@ergode/testkit';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { blockOf, denseOf } from '../../sparse-vector/test/numbered';
import { applyOperator, overlapsOf, ProjectorEngine, storedVector, sumsOf } from '.';

/** Small whole numbers, so that products are exact. */
function wholeRows(seed: number, count: number, length: number, density: number) {
  const random = deriveRandom(seed, `${count}/${length}`);
  const draw = () => (random.uniform() < density ? (random.uint32() % 9) - 4 : 0);
  return Array.from({ length: count }, () => Array.from({ length }, draw));
}

const dot = (a: number[], b: number[]) => a.reduce((sum, x, i) => sum + x * b[i], 0);
const times = (rows: number[][], x: number[], shift = 0) => rows.map((row, i) => dot(row, x) - shift * x[i]);
const operatorOf = (rows: number[][]) => matrix.create({ rows }, testContext());

test('applyOperator, overlapsOf and sumsOf agree with dense algebra', () => {
  const sizes = [fc.integer({ min: 1, max: 60 }), fc.integer({ min: 1, max: 3 }), fc.constantFrom(1, 4, 64)] as const;
  fc.assert(
    fc.property(fc.nat(), ...sizes, fc.nat(3), (seed, n, width, shards, shift) => {
      const rows = wholeRows(seed, n, n, 0.3);
      const vectors = wholeRows(seed + 1, width, n, 0.3);
      const space = new VectorSpace(serialCommunicator, 2, shards);
      const parts = space.split(blockOf(vectors));
      const product = applyOperator(space, operatorOf(rows), parts, width, shift);
      const expected = vectors.map((x) => times(rows, x, shift));
      const overlaps = overlapsOf(new ShardedVector(space, width).assign(parts), product);
      expect(overlaps.map((row) => [...row])).toEqual(vectors.map((x) => expected.map((y) => dot(x, y))));
      expect([...sumsOf(product)]).toEqual(expected.map((y) => y.reduce((a, b) => a + b, 0)));
      expect(denseOf(product, n)).toEqual(expected);
    }),
    { numRuns: 40 },
  );
});

test('a long product goes in several rounds, listed or sampled', () => {
  const [n, repeats] = [200, 100];
  const rows = wholeRows(1, n, n, 1).map((row, i) => row.map((x, j) => (i === j ? 0 : x)));
  const operator = operatorOf(rows);
  const parents = new Parents(2, 1);
  parents.reserve((parents.count = n * repeats));
  for (let j = 0; j < parents.count; j++) parents.keys[2 * j] = j % n;
  parents.initiators.fill(1);
  parents.weights.fill(1);
  parents.draws.fill(100);
  const expected = times(rows, new Array(n).fill(repeats));

  const spawned = (plan: Parameters<typeof spawn>[1][number]) => {
    let rounds = 0;
    const communicator: Communicator = { ...serialCommunicator, allToAll: (parts) => (rounds++, parts) };
    const space = new VectorSpace(communicator, 2, 4);
    const target = new ShardedVector(space, 1);
    const plans = space.shards.own((shard) => (shard === 1 ? plan : { listed: new Parents(2, 1) }));
    const evaluated = spawn(operator, plans, target)[1];
    expect(rounds).toBeGreaterThan(1);
    return { evaluated, product: denseOf(target, n)[0] };
  };
  expect(spawned({ listed: parents })).toEqual({
    evaluated: repeats * rows.flat().filter(Boolean).length,
    product: expected,
  });

  const sampled = { parents, sampler: operator.sampler!(), random: deriveRandom(1, 'draws') };
  const { evaluated, product } = spawned({ listed: new Parents(2, 1), sampled });
  expect(evaluated).toBe(100 * parents.count);
  // A draw from column j gives ± its 1-norm with probability |entry| / norm.
  const norms = rows.map((_, j) => rows.reduce((sum, row) => sum + Math.abs(row[j]), 0));
  rows.forEach((row, i) => {
    const deviation = Math.sqrt(100 * repeats * dot(row.map(Math.abs), norms));
    expect(Math.abs(product[i] - 100 * expected[i])).toBeLessThan(5 * deviation);
  });
});

test('shards spread over several memories give the same bits as in one', () => {
  const n = 600;
  const operator = operatorOf(wholeRows(2, n, n, 0.05).map((row) => row.map((x) => x / 7)));
  const iterated = (pool: HeapPool) => {
    const space = new VectorSpace(serialCommunicator, 2, 4, pool);
    const streams = { common: deriveRandom(1, 'all'), byShard: space.shards.own((s) => deriveRandom(1, `${s}`)) };
    let block = blockOf(wholeRows(3, 2, n, 0.02));
    for (let step = 0; step < 5; step++) {
      const product = applyOperator(space, operator, space.split(block), 2);
      for (const c of [0, 1]) compressColumn(product, c, pivotal.create({ keep: 100 }, testContext()), streams, 0);
      block = product.collect();
      product.dispose();
    }
    return block;
  };
  const [whole, spread] = [new HeapPool(), new HeapPool(12_000)];
  expect(iterated(spread)).toEqual(iterated(whole));
  expect(whole.heaps).toHaveLength(1);
  expect(spread.heaps.length).toBeGreaterThan(3);
});

test('the engine applies the initiator rule to each vector by its own magnitudes and support', () => {
  const [n, keep, initiator] = [30, 32, 3];
  fc.assert(
    fc.property(fc.nat(), (seed) => {
      const rows = wholeRows(seed, n, n, 0.4);
      const vectors = wholeRows(seed, 3, n, 0.5);
      const compressor = pivotal.create({ keep }, testContext());
      const engine = new ProjectorEngine(
        { operator: operatorOf(rows), width: 3, compressor, initiator },
        testContext(),
      );
      const scales = [1, 2, -4];
      engine.multiply(engine.start(blockOf(vectors)), 3, -2, scales);
      const expected = vectors.map((x, c) => {
        const floor = (initiator * x.reduce((sum, each) => sum + Math.abs(each), 0)) / keep;
        const initiators = x.map((each) => (Math.abs(each) >= floor ? each : 0));
        return rows.map((row, i) => 0 + scales[c] * (3 * x[i] - 2 * dot(row, x[i] === 0 ? initiators : x)));
      });
      expect(denseOf(engine.product, n)).toEqual(expected);
    }),
    { numRuns: 20 },
  );
});

test('a start of all ones is dealt to the shards without being written out whole', () => {
  const dimension = 2 ** 20 + 5;
  const ones = storedVector('ones', { ...operatorOf([[1]]), keyWords: 2, indexed: true, dimension }, 'start');
  const space = new VectorSpace({ ...serialCommunicator, rank: 2, size: 8 }, 2, 16);
  const { keys, columns } = ones;
  expect([keys[2 * dimension - 2], columns[0].length]).toEqual([dimension - 1, dimension]);
  const unread = Object.create(ones, { keys: { get: () => expect.unreachable() } });
  const [dealt, expected] = [space.split(unread), space.split({ count: dimension, keys, columns })];
  expect(Object.keys(dealt)).toEqual(['4', '5']);
  expect(JSON.stringify(dealt) === JSON.stringify(expected)).toBe(true);
});

test('a round of wide vectors in many shards stays within what one rank can stage', () => {
  const [shards, width, n] = [4096, 100, 50];
  const operator = operatorOf(wholeRows(1, n, n, 1));
  const parents = new Parents(2, width);
  parents.reserve((parents.count = 1000));
  parents.weights.fill(1);
  parents.draws.fill(5);
  const rounds: number[] = [];
  const allToAll = (parts: readonly Uint8Array[]) => (rounds.push(parts[0].length - 4 * shards), parts);
  const space = new VectorSpace({ ...serialCommunicator, allToAll }, 2, shards);
  const sampled = { parents, sampler: operator.sampler!(), random: deriveRandom(1, 'draws') };
  const idle = { listed: new Parents(2, width) };
  const plans = space.shards.own((shard) => (shard === 0 ? { listed: parents, sampled } : idle));
  spawn(operator, plans, new ShardedVector(space, width));
  // If every shard sent as much.
  expect(shards * Math.max(...rounds)).toBeLessThan(2 ** 30);
});
