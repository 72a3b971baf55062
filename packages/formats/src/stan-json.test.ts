import { InputError } from '@ergode/kernel';
import { memoryFile, refusalOf } from '@ergode/testkit';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { isStanJson, readStanJson } from './stan-json';

const read = (text: string) =>
  Object.fromEntries(
    [...readStanJson(memoryFile('a.json', text))].map(([name, entry]) => [
      name,
      entry instanceof InputError ? `${entry.location.line}: ${entry.message}` : [entry.shape, [...entry.values]],
    ]),
  );

test.each([
  '{"N": 2, "X": [[1, 0], [-0.5, 1e3]], "e": []}',
  '\ufeff{\r\n\t"N" : 2.0,\r\n "X": [[true, false], ["-0.5", 1E+3,],],\r\n "e": [ ],}\r\n',
])('%j reads as a clean file does', (text) => {
  expect(read(text)).toEqual({
    N: [[], [2]],
    X: [
      [2, 2],
      [1, 0, -0.5, 1000],
    ],
    e: [[0], []],
  });
});

test('numbers that JSON lacks, with and without quotes', () => {
  expect(read('{"a": ["NaN", NaN, "Inf", "-inf", -Infinity]}').a[1]).toEqual([
    NaN,
    NaN,
    Infinity,
    -Infinity,
    -Infinity,
  ]);
});

test.each([
  ['[[1, 2],\n[3]]', /^2: "a" is not rectangular: item 2 is a list of 1, but item 1 is a list of 2/],
  ['[1,\n\nnull]', /^3: "a" has a missing value/],
  ['["NA"]', /missing/],
  ['"1,5"', /the text "1,5"/],
  ['{"b": [1]}', /object/],
])('%j is a fault of its variable alone', (text, message) => {
  expect(read(`{"a": ${text}, "b": 1}`)).toEqual({ a: expect.stringMatching(message), b: [[], [1]] });
});

test.each([
  ['', /expected "{", but the file ends/, 1],
  ['[1, 2]', /expected "{"/, 1],
  ['{"a": 1,\n"a": 2}', /given twice/, 2],
  ['{"a": [1,\n2 3]}', /expected "," or "]", but found "3/, 2],
  ['{"a": [1,\n2,\n', /the file ends/, 2],
  ['{\na: 1}', /double quotes/, 2],
  ['{"a": 1O}', /a number or a list/, 1],
  ['{"a": 1}\n{"a": 2}', /end of the file/, 2],
  [`{"a": ${'['.repeat(9999)}`, /levels/, 1],
])('%#: broken JSON is refused', (text, message, line) => {
  const refusal = refusalOf(() => read(text));
  expect([refusal.message, refusal.location.line]).toEqual([expect.stringMatching(message), line]);
});

test('a file is known by its name or its first character', () => {
  const files = [
    ['a.JSON', ''],
    ['a.txt', ' {'],
    ['a.txt', 'x,y'],
    ['a.csv', '{x},y'],
  ];
  expect(files.map(([path, text]) => isStanJson(memoryFile(path, text)))).toEqual([true, true, false, false]);
});

test('any matrix comes back to the last bit', () => {
  const row = fc.array(
    fc.double({ noNaN: true, noDefaultInfinity: true }).map((x) => x + 0),
    { minLength: 2, maxLength: 2 },
  );
  fc.assert(
    fc.property(fc.array(row, { minLength: 1 }), fc.nat(2), (X, indent) => {
      expect(read(JSON.stringify({ X }, null, indent)).X).toEqual([[X.length, 2], X.flat()]);
    }),
  );
});
