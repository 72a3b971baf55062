import { resolveAtoms } from '@ergode/formats';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { type AtomList, motions, move, psi4Systems, system, WATER } from '../../test/systems';
import { findFrame, toInputAxes } from './frame';
import { character, POINT_GROUPS } from './point-groups';
import { cross, dot, norm, plus } from './vectors';

const frameOf = (atoms: AtomList) => findFrame(resolveAtoms(atoms));

test.each(POINT_GROUPS)('the irreps of $name differ, and multiply by XOR', ({ operations, parities }) => {
  const characters = parities.map((parity) => operations.map((operation) => character(parity, operation)));
  expect(new Set(characters.map(String)).size).toBe(operations.length);
  for (const a of parities.keys()) {
    for (const b of parities.keys())
      expect(characters[a].map((sign, g) => sign * characters[b][g])).toEqual(characters[a ^ b]);
  }
});

test('the group is found in any orientation and order of atoms, from six decimals', () => {
  const molecules = psi4Systems
    .filter(({ atoms }) => atoms.length > 2)
    .concat(['CN', 'O2', 'Ne in sto-3g'].map(system));
  expect(new Set(molecules.map(({ group }) => group)).size).toBe(8);
  for (const { name, atoms, group } of molecules) {
    const shuffled = fc.shuffledSubarray(atoms, { minLength: atoms.length });
    fc.assert(
      fc.property(shuffled, motions, (order, motion) => {
        const input = resolveAtoms(move(order, motion, 6));
        const frame = findFrame(input);
        expect([name, frame.group.name]).toEqual([name, group]);
        expect(dot(cross(frame.axes[0], frame.axes[1]), frame.axes[2])).toBeCloseTo(1, 12);
        const back = frame.positions.map((position) => plus(frame.origin, toInputAxes(frame, position)));
        expect(Math.max(...back.map((point, atom) => norm(plus(point, input.positions[atom], -1))))).toBeLessThan(1e-5);
      }),
      { numRuns: 4 },
    );
  }
});

test("a planar molecule lies in Mulliken's yz plane, with z through the most atoms", () => {
  fc.assert(
    fc.property(motions, fc.constantFrom(WATER, system('C2H4').atoms, system('benzene').atoms), (motion, atoms) => {
      const { positions } = frameOf(move(atoms, motion));
      expect(Math.max(...positions.map(([x]) => Math.abs(x)))).toBeLessThan(1e-9);
      expect(positions.filter(([, y]) => Math.abs(y) < 1e-9)).toHaveLength({ 3: 1, 6: 2, 12: 4 }[atoms.length]!);
    }),
    { numRuns: 30 },
  );
});

test('a distortion over the tolerance lowers the group, and so does another element', () => {
  const stretched = (by: number) => WATER.with(1, ['H', 0, 0.757 + by, 0.587]);
  expect(frameOf(stretched(4e-6)).group.name).toBe('C2v');
  expect(frameOf(stretched(1e-4)).group.name).toBe('Cs');
  expect(frameOf(WATER.with(1, ['F', 0, 0.757, 0.587])).group.name).toBe('Cs');
  const bent = (by: number) => [
    ['C', 0, by, 0],
    ['O', 0, 0, 1.16],
    ['O', 0, 0, -1.16],
  ];
  expect([1e-6, 1e-4, 1e-2].map((by) => frameOf(bent(by)).group.name)).toEqual(['D2h', 'C2v', 'C2v']);
});
