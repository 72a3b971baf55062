import { memoryFile, refusalOf } from '@ergode/testkit';
import { expect, test } from 'vitest';
import { readGbs } from './gbs';

const read = (text: string) => readGbs(memoryFile('a.gbs', text));
const HYDROGEN = 'H 0\nS 1 1.00\n0.5 1.0\n****\n';

test('reads SP shells, D exponents, scale factors and comments', () => {
  const basis = read(
    '! title\nCartesian\n****\n-c 0\nsp 2 2.00 ! valence\n 1.5D+00 0.1 0.2\n .25 0.3 0.4\nD 1 1.0 0.0\n0.8 1\n****',
  );
  expect(basis.cartesian).toBe(true);
  expect(basis.elements.get(6)).toEqual([
    { l: 0, exponents: [6, 1], coefficients: [0.1, 0.3] },
    { l: 1, exponents: [6, 1], coefficients: [0.2, 0.4] },
    { l: 2, exponents: [0.8], coefficients: [1] },
  ]);
  expect(read(HYDROGEN).cartesian).toBe(false);
});

test.each([
  ['O 0\nS 2 1.00\n0.5 1.0\n****\n', /announces 2 primitives, but lists 1/, 2],
  ['O 0\nS 1 1.00\n0.5 1.0\n0.2 1.0\n****\n', /Expected a shell/, 4],
  ['O 0\nSP 1 1.00\n0.5 1.0\n****\n', /2 coefficients/, 3],
  ['O 0\nS 1 1.00\n-0.5 1.0\n****\n', /not positive/, 3],
  ['O 0\nS 1 1.00\n0,5 1.0\n****\n', /decimal point/, 3],
  ['O 0\nO-ECP 1 2\ns potential\n1\n2 1.0 3.0\n', /effective core potential/, 1],
])('a fault stays with its element: %j', (text, cause, line) => {
  const { elements, faults } = read(`${text}${HYDROGEN}`);
  expect([...elements.keys()]).toEqual([1]);
  expect(faults.get(8)).toMatchObject({ message: expect.stringMatching(cause), location: { file: 'a.gbs', line } });
});

test('refuses a file that is cut short, or in another format', () => {
  expect(refusalOf(() => read('H 0\nS 1 1.00\n0.5 1.0\n')).message).toMatch(/cut short/);
  expect(refusalOf(() => read('{ "elements": {} }')).message).toMatch(/no basis functions/);
});
