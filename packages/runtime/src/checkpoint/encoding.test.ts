import { readFileSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { scratchFolders } from '../../test/workspace';
import { Damage, readEntry, writePart } from './part-file';

const folder = scratchFolders()();

const { data } = fc.letrec((tie) => ({
  data: fc.oneof(
    { maxDepth: 4 },
    fc.oneof(fc.double(), fc.string({ unit: 'binary' }), fc.constantFrom(null, undefined, true, -0, NaN, -Infinity)),
    fc.oneof(fc.float64Array(), fc.uint32Array(), fc.int8Array(), fc.float32Array(), fc.bigInt64Array()),
    fc.array(fc.double(), { minLength: 30, maxLength: 40 }),
    fc.array(tie('data'), { maxLength: 4 }),
    fc.dictionary(fc.constantFrom('$', 'value', '__proto__', 'a', '7', '2'), tie('data'), { noNullPrototype: true }),
  ),
}));

test('plain data reads back the same, in any order', () => {
  fc.assert(
    fc.property(fc.array(data, { maxLength: 4 }), (values) => {
      const { entries } = writePart(
        folder,
        'part',
        values.map((value) => ['state', value]),
      );
      expect(entries.toReversed().map((entry) => readEntry(folder, entry))).toStrictEqual(values.toReversed());
    }),
  );
});

test('views, shared memory and arrays longer than the buffer keep their own elements', () => {
  const long = Float64Array.from({ length: 300_000 }, (_, i) => i / 7);
  const state = [
    long.subarray(5, 9),
    long,
    new Int32Array(new SharedArrayBuffer(8)).fill(3),
    long.subarray(1, 130_000),
  ];
  const [entry] = writePart(folder, 'part', [['state', state]]).entries;
  const bytesOf = (arrays: any) => arrays.map((array: any) => Buffer.from(array.slice().buffer).toString('base64'));
  expect(bytesOf(readEntry(folder, entry)).join() === bytesOf(state).join()).toBe(true);
});

test('any flipped bit or cut is noticed', () => {
  const { entries, bytes } = writePart(folder, 'part', [['state', { a: new Float64Array(9).fill(2), b: [1, 'x'] }]]);
  const whole = readFileSync(`${folder}/part`);
  for (let at = 0; at < bytes; at++) {
    for (const spoilt of [whole.with(at, whole[at] ^ (1 << (at % 8))), whole.subarray(0, at)]) {
      writeFileSync(`${folder}/part`, spoilt);
      expect(() => readEntry(folder, entries[0])).toThrow(Damage);
    }
  }
});

test.each([
  [{ a: [0, new Map()] }, /state\.a\[1\] is a Map/],
  [{ next: () => 1 }, /state\.next is a function/],
])('what is not plain data is named', (state, message) => {
  expect(() => writePart(folder, 'part', [['state', state]])).toThrow(message);
});
