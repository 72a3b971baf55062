import {
  type Context,
  type DenseBasis,
  RunError,
  type SparseBlock,
  type SparseColumns,
  type SpectrumEnd,
} from '@ergode/kernel';
import {
  BlockDavidson,
  type DavidsonGoal,
  type DavidsonState,
  emptyDavidson,
  ProductSpace,
  type SlicedMatrix,
  Slices,
} from '@ergode/numerics';
import { formatCount, penaltyStrength, selectStates, withSpinPenalty } from '@ergode/projector';
import { largestEntries } from './leading';
import { openBasis, startSize } from './sizing';
import { RootSpins } from './spins';
import { addStartVectors, noiseEverywhere } from './start';

export interface Level {
  readonly value: number;
  readonly residual: number;
  readonly spinSquared?: number;
  readonly leading: SparseBlock;
}

export interface SearchProgress extends DavidsonState {
  steps: number;
  /** The levels at each end that is done. */
  found: Level[][];
  /** Of the penalty on S². */
  strength: number;
  /** How often the roots at this end were projected on one spin. */
  projections: number;
}

export interface SearchProblem {
  readonly operator: SparseColumns;
  readonly ends: readonly SpectrumEnd[];
  readonly goal: DavidsonGoal;
  readonly totalSpin: number | undefined;
}

const MOST_PROJECTIONS = 3;
/** Values within this many tolerances are taken as one level when spins are told apart. */
const TIED_TOLERANCES = 10;
/** Rounding alone leaves S² this far from a pure value. */
const LEAST_IMPURITY = 1e-8;

/** Takes the search through each end of the spectrum, and sees that its roots have the right spins. */
export class Search {
  private readonly basis: DenseBasis;
  private readonly products: ProductSpace;
  private current: { readonly sign: number; readonly strength: number; readonly matrix: SlicedMatrix } | undefined;
  private squared: SlicedMatrix | undefined;

  constructor(
    private readonly problem: SearchProblem,
    private readonly context: Context,
  ) {
    context.status('numbering the states');
    this.basis = openBasis(problem.operator, context.communicator, problem.totalSpin !== undefined);
    this.products = new ProductSpace(new Slices(context.communicator, problem.operator.dimension));
  }

  /** A penalty slows the search, and the lowest state of the sector seldom needs one. */
  begin(): SearchProgress {
    const strength = this.problem.goal.count > 1 ? this.firstStrength() : 0;
    const state = { ...emptyDavidson(), steps: 0, found: [], strength, projections: 0 };
    this.start(state);
    return state;
  }

  /** One iteration. Gives the first root's value and the largest residual. */
  advance(state: SearchProgress): { value: number; residual: number } {
    if (state.projected.length === 0) this.start(state);
    const solver = this.solverFor(state);
    const ended = solver.iterate();
    const row = { value: this.unshifted(state, state.values[0]), residual: solver.largestResidual };
    state.steps++;
    const { tolerance, maxIterations } = this.problem.goal;
    if (!ended && state.iterations < maxIterations) return row;
    const small = row.residual <= tolerance;
    if (!ended || !small) {
      const fact = small
        ? 'a root just beyond the wanted ones has not settled'
        : `the residual is ${row.residual.toExponential(1)}, and ${tolerance} is wanted`;
      const advice = ended ? 'Rounding allows no less: raise' : 'Raise "maxIterations" or';
      throw new RunError(
        `Davidson did not converge: after ${formatCount(state.iterations, 'iteration')} ${fact}. ${advice} "tolerance".`,
      );
    }
    this.conclude(state, solver);
    return row;
  }

  /** The operator's eigenvalue for one of the matrix that is searched. */
  unshifted(state: SearchProgress, value: number, spinSquared: number = this.wantedSquare): number {
    return this.signAt(state) * (value - state.strength * spinSquared);
  }

  private get wantedSquare(): number {
    const { totalSpin = 0 } = this.problem;
    return totalSpin * (totalSpin + 1);
  }

  private signAt({ found }: SearchProgress): number {
    return this.problem.ends[found.length] === 'lowest' ? 1 : -1;
  }

  private firstStrength(): number {
    const { operator, totalSpin, goal } = this.problem;
    return totalSpin === undefined ? 0 : penaltyStrength(operator, this.context.communicator, totalSpin, goal.count);
  }

  private solverFor(state: SearchProgress): BlockDavidson {
    const [sign, { strength }] = [this.signAt(state), state];
    if (this.current?.sign !== sign || this.current.strength !== strength) {
      this.current = { sign, strength, matrix: this.products.matrixOf(this.basis.product(sign, strength)) };
    }
    // `advance` applies the limit, so that no iteration depends on it.
    const goal = { ...this.problem.goal, maxIterations: Infinity };
    // Projected roots are known to be the lowest, and a spare one would mix its spin back in.
    return new BlockDavidson(this.current.matrix, state.projections > 0 ? { ...goal, spare: 0 } : goal, state);
  }

  private start(state: SearchProgress): void {
    const { operator, ends, goal, totalSpin = 0 } = this.problem;
    const roots = goal.count + goal.spare;
    this.context.status('choosing the start vectors');
    const penalised = withSpinPenalty(operator, totalSpin, this.signAt(state) * state.strength);
    const selection = { size: startSize(operator, goal), roots, end: ends[state.found.length], tolerance: 1e-3 };
    const guess = selectStates(penalised, this.context.communicator, selection);
    addStartVectors(this.solverFor(state), this.basis, guess, roots);
  }

  /** Records converged roots, or sets the search up again if their spins are wrong or mixed. */
  private conclude(state: SearchProgress, solver: BlockDavidson): void {
    const { operator, goal, totalSpin } = this.problem;
    const { count, tolerance } = goal;
    const impurity = Math.max(tolerance, LEAST_IMPURITY);
    const empty = (): unknown => Object.assign(state, emptyDavidson(state.shards));
    let spinSquared: number[] | undefined;
    if (operator.spin) {
      this.squared ??= this.products.matrixOf(this.basis.product(0, 1));
      const spins = new RootSpins(solver, count, this.squared, operator.spin);
      let moments = spins.measure();
      const mixed = (): number[] => moments.variances.flatMap((variance, root) => (variance > impurity ? [root] : []));
      if (totalSpin !== undefined) {
        if (moments.means.some((mean) => mean - this.wantedSquare > impurity)) {
          state.strength = 4 * state.strength || this.firstStrength();
          return void empty();
        }
      } else if (mixed().length > 0) {
        if (spins.separateTies(state.values, TIED_TOLERANCES * tolerance, moments)) moments = spins.measure();
        if (mixed().length > 0 && state.projections < MOST_PROJECTIONS) {
          for (const root of mixed()) spins.project(root, moments.means[root]);
          state.projections++;
          empty();
          // Each root is already where the next candidate belongs.
          for (let tries = 0; solver.space.size < count; tries++) {
            if (!solver.space.extend()) solver.addStart(noiseEverywhere(tries), () => undefined);
          }
          return;
        }
      }
      spinSquared = moments.means;
    }
    const levels = state.projected.slice(0, count).map((row, root) => ({
      value: this.unshifted(state, row[root], spinSquared?.[root]),
      residual: state.residuals[root],
      spinSquared: spinSquared?.[root],
      leading: largestEntries(this.products.slices, this.basis, solver.space.vector(root)),
    }));
    state.found.push(levels.toSorted((a, b) => this.signAt(state) * (a.value - b.value)));
    state.projections = 0;
    empty();
  }
}
