import type { Vector3 } from '@ergode/formats';
import { RunError } from '@ergode/kernel';
import { dot } from '@ergode/numerics';
import {
  combine,
  entry,
  largestEntry,
  type Matrix,
  product,
  selectColumns,
  tabulate,
  transpose,
  weightedOuter,
} from '../matrix';
import type { Molecule } from '../molecule';
import { toInputAxes } from '../symmetry/frame';
import { plus } from '../symmetry/vectors';
import { byEnergy, canonical, type Determinant, orbitalEnergies } from './determinant';
import { type Convergence, iterateWithDiis } from './diis';
import { atomicGuess } from './guess';
import { Hamiltonian } from './hamiltonian';
import { descend } from './newton';
import { RIVAL_GAP, Search } from './search';

export const DEFAULT_CONVERGENCE: Convergence = { tolerance: 1e-8, maxIterations: 100 };

export interface ScfOptions extends Partial<Convergence> {
  /** The number of doubly occupied orbitals of each irrep. They must add up to the beta electrons, and fit the basis. */
  readonly doublyOccupied?: readonly number[];
}

/** An RHF or high-spin ROHF solution. It is plain data, and every list runs over the orbitals in ascending energy. */
export interface MeanField {
  readonly energy: number;
  readonly nuclearRepulsion: number;
  /** Orbital p is Σ_μ data[μ * columns + p] χ_μ, over the molecule's `shells` and so in its `frame`. */
  readonly coefficients: Matrix;
  readonly orbitalEnergies: readonly number[];
  /** 2, 1 or 0. Alpha electrons fill the orbitals with at least 1, which need not be the first ones. */
  readonly occupations: readonly number[];
  /** Molpro's numbers less one. */
  readonly irreps: readonly number[];
  /** In the input's axes and about its origin. */
  readonly dipole: Vector3;
  /** Those that led to this solution. */
  readonly iterations: number;
  /** Open-shell solutions of other irreps that lie a little higher, in ascending energy. */
  readonly rivals: readonly { readonly irrep: number; readonly gap: number }[];
  /** A lower solution that was passed over because it splits a degenerate shell. Its orbitals are in no order. */
  readonly brokenSymmetry?: Pick<MeanField, 'energy' | 'occupations' | 'irreps'>;
}

function dipoleOf({ molecule, oneElectron }: Hamiltonian, density: Matrix): Vector3 {
  const { atoms, frame, charge } = molecule;
  const [x, y, z] = oneElectron.position.map(({ data }, axis) =>
    atoms.positions.reduce(
      (sum, position, atom) => sum + atoms.numbers[atom] * position[axis],
      -dot(data, density.data),
    ),
  );
  // What symmetry forbids is rounding error.
  const allowed = (value: number, bit: number): number =>
    frame.group.operations.some((each) => each & bit) ? 0 : value;
  return plus(toInputAxes(frame, [allowed(x, 1), allowed(y, 2), allowed(z, 4)]), frame.origin, charge);
}

/** Gives the first of each column's largest entries a positive sign. */
function withFixedSigns(c: Matrix): Matrix {
  const { data } = transpose(c);
  const signs = Array.from({ length: c.columns }, (_, p) => {
    const column = data.subarray(p * c.rows, (p + 1) * c.rows);
    const least = 0.999 * largestEntry(column);
    return Math.sign(column.find((value) => Math.abs(value) >= least) ?? 1);
  });
  return tabulate(c.rows, c.columns, (i, p) => signs[p] * entry(c, i, p));
}

/** Converges from the atoms' densities, and then moves to lower solutions for as long as it finds any. */
export function solveScf(hamiltonian: Hamiltonian, options: ScfOptions = {}): MeanField {
  const {
    tolerance = DEFAULT_CONVERGENCE.tolerance,
    maxIterations = DEFAULT_CONVERGENCE.maxIterations,
    doublyOccupied,
  } = options;
  const { vectors, irreps } = hamiltonian.basis;
  let iterations = 0;
  const converge = (start: Determinant, spent: number): Determinant => {
    const attempt = descend(hamiltonian, start, { tolerance, maxIterations: maxIterations - spent });
    iterations += spent + attempt.iterations;
    if (attempt.determinant.error <= tolerance) return canonical(attempt.determinant, irreps);
    throw new RunError(
      `The SCF did not converge in ${spent + attempt.iterations} iterations: the orbital gradient is ` +
        `${attempt.determinant.error.toExponential(1)}, and the tolerance ${tolerance}. ` +
        'Check the geometry, the charge and the multiplicity, or raise maxIterations or tolerance of hartree-fock.',
    );
  };
  const [potential] = hamiltonian.potentialsOf([atomicGuess(hamiltonian.molecule)]);
  const guess = combine([1, hamiltonian.core], [1, potential]);
  const diis = iterateWithDiis(hamiltonian, guess, { tolerance, maxIterations }, doublyOccupied);
  let solution = converge(diis.determinant, diis.iterations);
  const search = new Search(hamiltonian, guess, doublyOccupied !== undefined);
  for (let lower = search.below(solution); lower; lower = search.below(solution)) solution = converge(lower, 0);
  const { broken } = search;

  const energies = orbitalEnergies(solution);
  const order = byEnergy(energies, irreps);
  const coefficients = withFixedSigns(product(vectors, selectColumns(solution.orbitals, order)));
  const occupations = order.map((p) => solution.occupations[p]);
  return {
    energy: solution.energy,
    nuclearRepulsion: hamiltonian.nuclearRepulsion,
    coefficients,
    orbitalEnergies: order.map((p) => energies[p]),
    occupations,
    irreps: order.map((p) => irreps[p]),
    dipole: dipoleOf(hamiltonian, weightedOuter(coefficients, occupations)),
    iterations,
    rivals: [...search.byIrrep]
      .map(([irrep, energy]) => ({ irrep, gap: energy - solution.energy }))
      .filter(({ gap }) => gap > 1e-5 && gap < RIVAL_GAP)
      .sort((a, b) => a.gap - b.gap),
    ...(broken &&
      broken.energy < solution.energy && {
        brokenSymmetry: { energy: broken.energy, occupations: broken.occupations, irreps },
      }),
  };
}

/** The integrals and the SCF of a molecule from `prepareMolecule`. */
export function hartreeFock(molecule: Molecule, options: ScfOptions = {}): MeanField {
  return solveScf(new Hamiltonian(molecule), options);
}
