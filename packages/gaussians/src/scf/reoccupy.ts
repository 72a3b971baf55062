import { pairIndex } from '@ergode/fermions';
import { transformRepulsion } from '../integrals/contract';
import { entry, product, selectColumns } from '../matrix';
import { byEnergy, type Determinant, orbitalEnergies } from './determinant';
import type { Hamiltonian } from './hamiltonian';

/** How much a determinant may lie above the present one before its orbitals relax, in hartree. */
const WINDOW = 0.25;
/** Transition metals relax by much more when electrons move between s and d. */
const HEAVY_WINDOW = 0.6;
const MOST_CANDIDATES = 8;
const FRONTIER = 6;

type Swap = readonly [number, number];

/** The highest paired orbitals, the unpaired ones, and the lowest empty ones, in all and of each irrep. */
function frontierOrbitals(determinant: Determinant, irreps: readonly number[]): number[] {
  const order = byEnergy(orbitalEnergies(determinant), irreps);
  const [empty, single, paired] = [0, 1, 2].map((n) => order.filter((p) => determinant.occupations[p] === n));
  const low = empty.filter((p, rank) => rank < FRONTIER || empty.find((q) => irreps[q] === irreps[p]) === p);
  return [...paired.slice(-FRONTIER), ...single.slice(-2 * FRONTIER), ...low];
}

/** The exact change of energy when the frontier orbitals, unrelaxed, take other occupations. */
function energyChange(
  hamiltonian: Hamiltonian,
  determinant: Determinant,
  frontier: readonly number[],
): (filled: readonly number[]) => number {
  const { vectors, irreps } = hamiltonian.basis;
  const orbitals = product(vectors, selectColumns(determinant.orbitals, frontier));
  const table = transformRepulsion(
    hamiltonian.repulsion,
    orbitals,
    frontier.map((p) => irreps[p]),
  );
  const pairs = pairIndex(frontier.length, 0);
  const {
    focks: [alpha, beta = alpha],
    occupations,
  } = determinant;
  return (filled) => {
    const moves: { i: number; spin: number; by: number }[] = [];
    frontier.forEach((p, i) => {
      for (let spin = 0; spin < 2; spin++) {
        const by = Number(filled[i] > spin) - Number(occupations[p] > spin);
        if (by !== 0) moves.push({ i, spin, by });
      }
    });
    let change = 0;
    for (const { i, spin, by } of moves) {
      change += by * entry(spin === 0 ? alpha : beta, frontier[i], frontier[i]);
      for (const other of moves) {
        const exchange = spin === other.spin ? table[pairIndex(i, other.i) * (pairs + 1)] : 0;
        change += (by * other.by * (table[pairIndex(i, i) * pairs + pairIndex(other.i, other.i)] - exchange)) / 2;
      }
    }
    return change;
  };
}

/**
 * Other occupations of a canonical determinant's orbitals that might relax to a lower energy, the most promising first.
 * They come from one or two swaps. With `keepPairs`, each irrep keeps its number of doubly occupied orbitals.
 */
export function promisingOccupations(
  hamiltonian: Hamiltonian,
  determinant: Determinant,
  keepPairs: boolean,
): number[][] {
  const { irreps } = hamiltonian.basis;
  const frontier = frontierOrbitals(determinant, irreps);
  const present = frontier.map((p) => determinant.occupations[p]);
  const changeOf = energyChange(hamiltonian, determinant, frontier);
  const window = hamiltonian.molecule.atoms.numbers.some((number) => number > 20) ? HEAVY_WINDOW : WINDOW;
  const after = (...swaps: Swap[]): { filled: number[]; change: number } => {
    const filled = swaps.reduce((n, [i, j]) => n.with(i, n[j]).with(j, n[i]), present);
    return { filled, change: changeOf(filled) };
  };
  const allowed = ([i, j]: Swap): boolean =>
    present[i] > present[j] && !(keepPairs && present[i] === 2 && irreps[frontier[i]] !== irreps[frontier[j]]);
  const swaps = [...present.keys()]
    .flatMap((i) => present.map((_, j): Swap => [i, j]))
    .filter((swap) => allowed(swap) && after(swap).change < 3 * window);
  const doubles = swaps.flatMap((first, at) =>
    swaps
      .slice(0, at)
      .filter((second) => new Set([...first, ...second]).size === 4)
      .map((second) => after(first, second)),
  );
  const ranked = [...swaps.map((swap) => after(swap)), ...doubles]
    .filter(({ change }) => change < window && Math.abs(change) > 1e-7)
    .sort((a, b) => Math.round(1e7 * (a.change - b.change)));
  // Equal energies mark determinants that a symmetry outside the group turns into each other.
  return ranked
    .filter(({ change }, at) => at === 0 || change - ranked[at - 1].change > 1e-7)
    .slice(0, MOST_CANDIDATES)
    .map(({ filled }) => determinant.occupations.map((n, p) => filled[frontier.indexOf(p)] ?? n));
}
