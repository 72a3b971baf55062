import { blockEigen, entry, type Matrix, product, transpose, weightedOuter } from '../matrix';
import { byEnergy, type Determinant, determinantIrrep, evaluate } from './determinant';
import type { Hamiltonian } from './hamiltonian';
import { descend, leaveSaddle } from './newton';
import { promisingOccupations } from './reoccupy';

/** A solution must be lower by this much to replace another, in hartree. */
const DISTINCT = 1e-7;
/** Levels of the guess that are nearer than this form one degenerate shell, in hartree. */
const DEGENERATE = 5e-5;
/** Correlation can reorder open-shell states that are this near, as it does in N₂⁺. In hartree. */
export const RIVAL_GAP = 0.04;

/** Looks for solutions below a converged one, downhill from a saddle point and with other occupations. */
export class Search {
  /** The lowest determinant that was passed over because it breaks the molecule's symmetry. */
  broken?: Determinant;
  /** The least energy met for each irrep of an open shell. */
  readonly byIrrep = new Map<number, number>();
  private readonly levels: { values: Float64Array; vectors: Matrix };

  /** `guess` is a Fock matrix with the full symmetry of the nuclei. */
  constructor(
    private readonly hamiltonian: Hamiltonian,
    guess: Matrix,
    private readonly keepPairs: boolean,
  ) {
    this.levels = blockEigen(guess, hamiltonian.basis.irreps);
  }

  /**
   * A loosely converged determinant below a canonical solution. One with the full symmetry, such as π⁴ in C₂, does not
   * give way to an artefact that splits a degenerate shell. An open shell may move, since that is another state.
   */
  below(solution: Determinant): Determinant | undefined {
    const { hamiltonian } = this;
    const target = solution.energy + (solution.spins.length > 1 ? RIVAL_GAP : 0.005);
    // Once the quadratic model holds, a trial that is many predicted gains above the target will not reach it.
    const hopeless = ({ energy }: Determinant, gain: number): boolean => energy - 4 * gain > target;
    this.record(solution);
    let lowest = solution;
    const relax = (start: Determinant, maySplit: boolean): void => {
      const trial = descend(hamiltonian, start, { tolerance: 1e-5, maxIterations: 40 }, hopeless).determinant;
      this.record(trial);
      if (trial.energy > lowest.energy - DISTINCT) return;
      if (maySplit || this.splitsShell(solution) || !this.splitsShell(trial)) lowest = trial;
      else if (trial.energy < (this.broken?.energy ?? Infinity) - DISTINCT) this.broken = trial;
    };
    for (const occupations of promisingOccupations(hamiltonian, solution, this.keepPairs)) {
      relax(evaluate(hamiltonian, solution.orbitals, occupations), occupations.includes(1));
    }
    const downhill = leaveSaddle(hamiltonian, solution);
    if (downhill) relax(downhill, false);
    return lowest === solution ? undefined : lowest;
  }

  private record({ occupations, energy }: Determinant): void {
    const irrep = determinantIrrep({ occupations, irreps: this.hamiltonian.basis.irreps });
    this.byIrrep.set(irrep, Math.min(energy, this.byIrrep.get(irrep) ?? Infinity));
  }

  /** By Schur's lemma, a density with the full symmetry is a multiple of the identity on each degenerate shell. */
  private splitsShell({ orbitals, occupations }: Determinant): boolean {
    const { values, vectors } = this.levels;
    const density = weightedOuter(product(transpose(vectors), orbitals), occupations);
    const order = byEnergy(values, this.hamiltonian.basis.irreps);
    return order.slice(1).some((p, rank) => {
      const q = order[rank];
      const uneven = Math.hypot(entry(density, p, p) - entry(density, q, q), 2 * entry(density, p, q));
      return values[p] - values[q] < DEGENERATE && uneven > 0.01;
    });
  }
}
