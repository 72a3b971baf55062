import type { BasisSet } from '@ergode/formats';
import { countFunctions, placeShells, type Shell } from '../basis/shells';
import { coulombAndExchange } from '../integrals/contract';
import { coulombEngine, oneElectronIntegrals } from '../integrals/one-electron';
import { repulsionIntegrals } from '../integrals/repulsion';
import {
  blockEigen,
  combine,
  entry,
  fromBasis,
  inBasis,
  largestEntry,
  type Matrix,
  product,
  tabulate,
  weightedOuter,
  zeros,
} from '../matrix';
import type { Molecule } from '../molecule';
import { orthonormalised } from '../symmetry/adapted';

/** The angular momenta of 1s, 2s, 2p, 3s, 3p, 4s, 3d, … in the order in which they fill. */
const FILLING_ORDER = [0, 0, 1, 0, 1, 0, 2, 1, 0, 2, 1, 0, 3, 2, 1, 0, 3, 2, 1];
const MIXING = 0.4;

/** The electrons of a neutral atom with each angular momentum. */
function electronsByMomentum(number: number): number[] {
  const counts = [0, 0, 0, 0];
  let left = number;
  for (const l of FILLING_ORDER) {
    counts[l] += Math.min(left, 4 * l + 2);
    left -= Math.min(left, 4 * l + 2);
  }
  return counts;
}

/** The density of one spin of a spherically averaged atom, from a loose SCF with fractional occupations. */
function sphericalDensity(number: number, shells: readonly Shell[]): Matrix {
  const n = countFunctions(shells);
  const engine = coulombEngine(shells, { numbers: [number], positions: [shells[0].centre] });
  const { overlap, kinetic, attraction } = oneElectronIntegrals(shells, engine);
  const repulsion = repulsionIntegrals(shells, engine);
  // Each l and m is a block of its own, labelled l² + l + m.
  const labels = shells.flatMap(({ l, size }) => Array.from({ length: size }, (_, at) => l * l + (at % (2 * l + 1))));
  const { vectors, irreps } = orthonormalised(
    { vectors: tabulate(n, n, (i, j) => Number(i === j)), irreps: labels },
    overlap,
  );
  const electrons = electronsByMomentum(number);
  const occupations = irreps.map((label, p) => {
    const l = Math.floor(Math.sqrt(label));
    const below = irreps.slice(0, p).filter((other) => other === label).length;
    return Math.min(1, Math.max(0, (electrons[l] ?? 0) / (4 * l + 2) - below));
  });
  let density = zeros(n);
  for (let iteration = 0; iteration < 40; iteration++) {
    const [{ coulomb, exchange }] = coulombAndExchange(repulsion, [density]);
    const fock = inBasis(combine([1, kinetic], [1, attraction], [2, coulomb], [-1, exchange]), vectors);
    const change = combine(
      [1, weightedOuter(product(vectors, blockEigen(fock, irreps).vectors), occupations)],
      [-1, density],
    );
    density = combine([1, density], [iteration === 0 ? 1 : MIXING, change]);
    if (largestEntry(change.data) < 1e-3) break;
  }
  return density;
}

/** The same over an atom's own functions, which may be Cartesian. Shells that the atom leaves empty are not solved for. */
function atomicDensity(number: number, basis: BasisSet): Matrix {
  const atom = { numbers: [number], positions: [[0, 0, 0] as const] };
  const own = placeShells(atom, basis);
  const occupied = ({ l }: { l: number }): boolean => electronsByMomentum(number)[l] > 0;
  const elements = new Map([[number, basis.elements.get(number)?.filter(occupied) ?? []]]);
  const spherical = placeShells(atom, { ...basis, cartesian: false, elements });
  if (spherical.length === 0) return zeros(countFunctions(own));
  const embedding = zeros(countFunctions(own), countFunctions(spherical));
  own.filter(occupied).forEach(({ offset, angular, contractions }, s) => {
    spherical[s].angular.forEach((harmonic, m) => {
      angular.forEach(([{ powers, coefficient }], index) => {
        const term = harmonic.find((each) => each.powers.every((power, axis) => power === powers[axis]));
        const weight = basis.cartesian ? (term?.coefficient ?? 0) / coefficient : Number(index === m);
        for (const c of contractions.keys()) {
          const column = spherical[s].offset + c * spherical[s].angular.length + m;
          embedding.data[(offset + c * angular.length + index) * embedding.columns + column] = weight;
        }
      });
    });
  });
  return fromBasis(sphericalDensity(number, spherical), embedding);
}

/** The sum of the neutral atoms' densities, for one spin, over the basis functions. */
export function atomicGuess({ atoms: { numbers }, basis, shells }: Molecule): Matrix {
  const total = zeros(countFunctions(shells));
  for (const number of new Set(numbers)) {
    const block = atomicDensity(number, basis);
    shells.forEach(({ atom, offset }, s) => {
      if (numbers[atom] !== number || shells[s - 1]?.atom === atom) return;
      for (let i = 0; i < block.rows; i++) {
        for (let j = 0; j < block.rows; j++) total.data[(offset + i) * total.columns + offset + j] = entry(block, i, j);
      }
    });
  }
  return total;
}
