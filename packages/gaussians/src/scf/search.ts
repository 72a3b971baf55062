import { blockEigen, entry, type Matrix, product, transpose, weightedOuter } from '../matrix';
import { byEnergy, type Determinant, evaluate } from './determinant';
import type { Hamiltonian } from './hamiltonian';
import { descend, leaveSaddle } from './newton';
import { promisingOccupations } from './reoccupy';

/** A solution must be lower by this much to replace another, in hartree. */
const DISTINCT = 1e-7;
/** Levels of the guess that are nearer than this form one degenerate shell, in hartree. */
const DEGENERATE = 5e-5;

/** Looks for solutions below a converged one, downhill from a saddle point and with other occupations. */
export class Search {
  /** The lowest determinant that was passed over because it breaks the molecule's symmetry. */
  broken?: Determinant;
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
    const target = solution.energy - DISTINCT;
    // Once the quadratic model holds, a trial that is many predicted gains above the target will not reach it.
    const hopeless = ({ energy }: Determinant, gain: number): boolean => energy - 4 * gain > target + 0.005;
    let lowest = solution;
    const relax = (start: Determinant, maySplit: boolean): void => {
      const trial = descend(hamiltonian, start, { tolerance: 1e-5, maxIterations: 40 }, hopeless).determinant;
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
