import { memoryFile, refusalOf } from '@ergode/testkit';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ANGSTROMS_PER_BOHR } from './atoms';
import { atomicNumber, ELEMENT_SYMBOLS } from './elements';
import { atomsOption, resolveAtoms } from './option';

const read = (text: string) => resolveAtoms({ file: memoryFile('a.xyz', text) });
const bohr = (...angstroms: number[]) => angstroms.map((x) => x / ANGSTROMS_PER_BOHR);
const HCL = { numbers: [17, 1], symbols: ['Cl', 'H'], positions: [bohr(0, 0, 0), bohr(0.5, -1, 0.25)] };

test('symbols have their atomic numbers', () => {
  expect(['Ar', 'fe', 'KR', 'Xe', 'Au', 'U', 'Og', 'D', '13C', 'Ca2'].map(atomicNumber)).toEqual([
    18, 26, 36, 54, 79, 92, 118, 1, 6, 20,
  ]);
});

test.each([
  ['a clean file', '2\nHCl\nCl 0 0 0\nH 0.5 -1 0.25\n'],
  ['any case, tabs and blank lines', '\n 2\r\n\r\nCL\t0\t0\t0\r\nh\t0.5\t-1\t.25\r\n\r\n\r\n'],
  ['atomic numbers and extra columns', '2\n5\n17 0 0 0 -0.2 a\n1 5D-1 -1.0 2.5e-1 0.2 b'],
  ['labels', '2 atoms\nx\nCl1 0 0 0\nH_a 0.5 -1 0.25'],
  ['no comment line', '2\nCl 0 0 0\nH 0.5 -1 0.25'],
  ['no header', 'Cl 0 0 0\nH 0.5 -1 0.25'],
  ['commas', '2\n\nCl,0,0,0\nH, 0.5, -1, 0.25'],
  ["GAMESS's charges", '2\n\nCl 17.0 0 0 0\nH 1.0 0.5 -1 0.25'],
  ['other Properties', '2\nProperties=id:I:1:pos:R:3:species:S:1\n1 0 0 0 Cl\n2 0.5 -1 0.25 H'],
])('reads %s', (_, text) => expect(read(text)).toEqual(HCL));

test('a file and a list give the same atoms', () => {
  const coordinate = fc.integer({ min: -9999, max: 9999 }).map((k) => k / 50);
  const atom = fc.tuple(fc.constantFrom(...ELEMENT_SYMBOLS), coordinate, coordinate, coordinate);
  fc.assert(
    fc.property(fc.uniqueArray(atom, { minLength: 1, selector: ([, x]) => x }), (list) => {
      const text = `${list.length}\n\n${list.map((each) => each.join(' ').toUpperCase()).join('\n')}`;
      expect(read(text)).toEqual(resolveAtoms(atomsOption.parse(list)));
    }),
  );
});

test('keeps the cell of an extended file', () => {
  const vectors = [bohr(4, 0, 0), bohr(1, 5, 0), bohr(0, 0, 6)];
  expect(read('1\nLattice="4 0 0 1 5 0 0 0 6" pbc="T F T"\nC 0 0 0').cell).toEqual({
    vectors,
    periodic: [true, false, true],
  });
  expect(read('1\nlattice=[[4,0,0],[1,5,0],[0,0,6]]\nC 0 0 0').cell).toEqual({ vectors, periodic: [true, true, true] });
});

test.each([
  ['3\n\nH 0 0 0\nH 0 0 1', /announces 3 atoms, but lists 2/, 1],
  ['1\n\nH 0 0 0\nH 0 0 1', /announces 1 atoms, but lists 2/, 1],
  ['1\nH 0 0 0\nH 0 0 1', /one more/, 1],
  ['1\n\nH 0 0 0\n1\n\nH 0 0 1', /more than one geometry/, 4],
  ['1\n\nXx 0 0 0', /"Xx" is not an element/, 3],
  ['1\n\nH 0 0', /three coordinates/, 3],
  ['1\n\nH 0,5 0 0', /decimal point/, 3],
  ['1\n\nH 0 nan 0', /not finite/, 3],
  ['1\n\nH 0 1e300 0', /from the origin/, 3],
  ['water\nH 0 0 0', /number of atoms/, 1],
  ['1\nLattice="1 2 3"\nH 0 0 0', /nine numbers/, 2],
  ['3\n\nH 0 0 0\nO 0 0 1\nH 0 0.001 0', /Atoms 1 \(H\) and 3 \(H\) coincide/, 5],
  ['2\nLattice="4 0 0 1 5 0 0 0 6"\nH 0 0 0\nH 5 5 0', /periodic images/, 4],
])('refuses %j', (text, cause, line) => {
  expect(refusalOf(() => read(text))).toMatchObject({
    message: expect.stringMatching(cause),
    location: { file: 'a.xyz', line },
  });
});
