import { type ColumnEntries, serialCommunicator } from '@ergode/kernel';
import { deriveRandom } from '@ergode/numerics';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { HeapPool, ShardedVector, Table, VectorSpace } from '.';

const shapes = [2, 4, 6].flatMap((keyWords) => [1, 3].map((width) => [keyWords, width]));

/** Keys that differ in one word only, so that every word must be compared. State 0 is the key of zeros. */
const keyOf = (state: number, keyWords: number) =>
  Array.from({ length: keyWords }, (_, w) => (w === state % keyWords ? Math.imul(state, 0x9e3779b1) >>> 0 : 0));

function expectSameAsMap(keyWords: number, width: number, seed: number, loaded: number, sent: number) {
  const random = deriveRandom(seed, 'table');
  const below = (n: number) => random.uint32() % n;
  const keysOf = (states: number[]) => Uint32Array.from(states.flatMap((state) => keyOf(state, keyWords)));
  // Small whole numbers add up exactly.
  const draw = () => Array.from({ length: width }, () => (width === 1 ? 1 + below(3) : below(3)));
  const initial = Array.from({ length: loaded }, draw);
  const model = new Map(initial.map((values, state) => [state, [...values]]));
  const space = new VectorSpace(serialCommunicator, keyWords, 1);
  const columns = Array.from({ length: width }, (_, c) => Float64Array.from(initial, (values) => values[c]));
  const block = { count: loaded, keys: keysOf([...model.keys()]), columns };
  const table = new ShardedVector(space, width).assign({ 0: block }).tables[0];

  const states = 2 * loaded + sent + 1;
  for (let round = 0; round < 2; round++) {
    const rows = Array.from({ length: sent }, () => below(states));
    const weights = Float64Array.from({ length: sent * width }, () => below(7) - 3 || 4);
    const initiators = Uint8Array.from(weights, () => below(2));
    rows.forEach((state, j) => {
      for (let c = 0; c < width; c++) {
        if (!initiators[j * width + c] && !initial[state]?.[c]) continue;
        if (!model.has(state)) model.set(state, new Array(width).fill(0));
        model.get(state)![c] += weights[j * width + c];
      }
    });
    const entries: ColumnEntries = {
      keys: keysOf(rows),
      values: new Float64Array(sent).fill(1),
      ends: Uint32Array.from(rows, (_, j) => j + 1),
    };
    space.router.send(entries, weights, initiators, width);
    space.router.deliver(width, false, (_, records) => table.merge(records));
  }

  const contents = () => {
    const values = columns.map((_, c) => table.column(c));
    return `${table.keys()} ${Array.from({ length: table.count }, (_, i) => values.map((column) => column[i]))}`;
  };
  const written = (entries: [number, number[]][]) =>
    `${keysOf(entries.map(([state]) => state))} ${entries.map(([, values]) => values)}`;
  expect(contents()).toBe(written([...model]));

  const found = new Int32Array(states);
  const places = new Map([...model.keys()].map((state, entry) => [state, entry]));
  table.find(keysOf([...found.keys()]), found);
  expect(found.join()).toBe(found.map((_, state) => places.get(state) ?? -1).join());

  const survivors = [...model].filter(([, values]) => values.some((value) => value !== 0));
  expect(table.dropZeros().join()).toBe(survivors.map(([state]) => places.get(state)).join());
  expect(contents()).toBe(written(survivors));
}

describe.each(shapes)('a table of %i-word keys and %i vectors', (keyWords, width) => {
  test('acts as a Map, where non-initiators reach only the loaded nonzeros of their own vector', () => {
    fc.assert(
      fc.property(fc.nat(), fc.nat(140), fc.integer({ min: 1, max: 300 }), (seed, loaded, sent) =>
        expectSameAsMap(keyWords, width, seed, loaded, sent),
      ),
      { numRuns: 20 },
    );
  });

  test('keeps its contents while it grows many times over', () => expectSameAsMap(keyWords, width, 1, 64, 16000));
});

test('a table measures and rewrites the entries below a threshold', () => {
  const values = fc.array(fc.integer({ min: -9, max: 9 }), { maxLength: 70, size: 'max' });
  fc.assert(
    fc.property(values, fc.integer({ min: 1, max: 10 }), (given, threshold) => {
      const table = new Table(new HeapPool(), 2, 1);
      table.load(Uint32Array.from(given.flatMap((_, state) => [state, 0])));
      table.column(0).set(given);
      const small = given.map(Math.abs).filter((size) => size < threshold);
      const out = new Float64Array(4);
      table.measure(0, threshold, out, 1);
      const norm = small.reduce((sum, size) => sum + size, 0);
      expect([...out]).toEqual([0, given.length - small.length, norm, given.filter(Boolean).length]);
      table.changeSmall(0, threshold, (entries) => entries.fill(0.5));
      expect([...table.column(0)]).toEqual(given.map((x) => (x !== 0 && Math.abs(x) < threshold ? 0.5 : x)));
    }),
  );
});
