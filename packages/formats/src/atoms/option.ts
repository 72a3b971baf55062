import { InputError, inputFile, type InputLocation } from '@ergode/kernel';
import { Matrix, pseudoInverse } from 'ml-matrix';
import { z } from 'zod';
import { quote } from '../numbers';
import { ANGSTROMS_PER_BOHR, type Atoms, toBohr } from './atoms';
import { atomicNumber, ELEMENT_HINT, ELEMENT_SYMBOLS } from './elements';
import { readXyz } from './xyz';

/** Nuclei nearer than this, in bohr, count as one. */
const CLOSEST = 0.01 / ANGSTROMS_PER_BOHR;

/** Farther out, in bohr, rounding errors spoil the distances between atoms. */
const FARTHEST = 1e6 / ANGSTROMS_PER_BOHR;

const listedAtom = z.array(z.union([z.string(), z.number()])).superRefine((atom, context) => {
  if (atom.length !== 4 || atom.slice(1).some((coordinate) => typeof coordinate !== 'number')) {
    context.addIssue({ code: 'custom', message: 'An atom is an element and three numbers, as in [O, 0, 0, 0.12].' });
  } else if (atomicNumber(atom[0]) === undefined) {
    context.addIssue({ code: 'custom', message: `${quote(String(atom[0]))} is not an element. ${ELEMENT_HINT}` });
  }
});

/** The option `atoms`. `resolveAtoms` takes its output. */
export const atomsOption = z
  .union([z.strictObject({ file: inputFile().describe('An XYZ or extended XYZ file') }), z.array(listedAtom).min(1)])
  .describe('{ file: water.xyz }, or a list such as [[O, 0, 0, 0], [H, 0, 0.76, 0.59]], in ångström');

export type AtomsOption = z.output<typeof atomsOption>;

/** Moves every atom into one cell. Its faces are set off from the simple fractions at which atoms sit. */
function wrapped({ positions, cell }: Atoms): readonly (readonly number[])[] {
  const periods = cell?.vectors.filter((_, axis) => cell.periodic[axis]) ?? [];
  if (periods.length === 0) return positions;
  const [lattice, points] = [periods, positions].map((rows) => new Matrix(rows.map((row) => [...row])));
  const cells = points.mmul(pseudoInverse(lattice)).add(0.0371).floor();
  return points.sub(cells.mmul(lattice)).to2DArray();
}

/** Sweeps along a direction that no lattice plane is normal to, and so compares few pairs. */
function coincidentPair(atoms: Atoms): [number, number] | undefined {
  const points = wrapped(atoms);
  const depth = points.map(([x, y, z]) => 0.4142 * x + 0.5772 * y + 0.6931 * z);
  const order = [...points.keys()].sort((a, b) => depth[a] - depth[b]);
  for (const [rank, a] of order.entries()) {
    for (let next = rank + 1; next < order.length && depth[order[next]] - depth[a] < CLOSEST; next++) {
      const b = order[next];
      if (Math.hypot(...points[a].map((x, axis) => x - points[b][axis])) < CLOSEST) return a < b ? [a, b] : [b, a];
    }
  }
  return undefined;
}

function checked(atoms: Atoms, locate: (atom: number) => InputLocation): Atoms {
  const far = atoms.positions.findIndex((position) => Math.hypot(...position) > FARTHEST);
  if (far >= 0)
    throw new InputError(`Atom ${far + 1} (${atoms.symbols[far]}) is over 1e6 Å from the origin.`, locate(far));
  const pair = coincidentPair(atoms);
  if (!pair) return atoms;
  const [first, second] = pair.map((atom) => `${atom + 1} (${atoms.symbols[atom]})`);
  const images = atoms.cell?.periodic.includes(true) ? ', or their periodic images,' : '';
  throw new InputError(`Atoms ${first} and ${second}${images} coincide: they are less than 0.01 Å apart.`, {
    ...locate(pair[1]),
    hint: 'Atoms are counted from 1 here. Remove one of the two, or correct its position.',
  });
}

/** The atoms of an experiment, in bohr. `option` names the option in a refusal. */
export function resolveAtoms(given: AtomsOption, option = 'atoms'): Atoms {
  if (!Array.isArray(given)) {
    const { lines, ...atoms } = readXyz(given.file);
    return checked(atoms, (atom) => ({ file: given.file.path, line: lines[atom] }));
  }
  const numbers = given.map(([label]) => {
    const number = atomicNumber(label);
    if (number) return number;
    throw new InputError(`${quote(String(label))} is not an element.`, { option, hint: ELEMENT_HINT });
  });
  const symbols = numbers.map((number) => ELEMENT_SYMBOLS[number - 1]);
  const positions = given.map((atom) => toBohr(atom.slice(1).map(Number)));
  return checked({ numbers, symbols, positions }, () => ({ option }));
}
