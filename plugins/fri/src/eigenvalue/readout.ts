import type { Context, SparseColumns, StateFunction } from '@ergode/kernel';
import {
  applyOperator,
  type GivenVector,
  type IterateEngine,
  type Observation,
  overlapsOf,
  sumsOf,
} from '@ergode/projector';
import { ShardedVector } from '@ergode/sparse-vector';

type Functional = (observation: Observation) => number;

/** The inner products that estimate an eigenvalue and its eigenvector's projections. */
export class Readout {
  /** u·x. */
  readonly denominator: Functional;
  /** Au·x, if u is stored and A is symmetric. Otherwise u·Ax must come from the product, noise of sampling and all. */
  readonly applied: Functional | undefined;
  /** The Rayleigh quotient of u, when `applied` is there. */
  readonly trialValue: number | undefined;
  /** The projections, then the operator's averages, and then the sum of x if there are any averages. */
  readonly others: Functional[];
  /** Undefined for the vector of ones. */
  private readonly trial: ShardedVector | undefined;

  constructor(
    private readonly engine: IterateEngine,
    operator: SparseColumns,
    trial: GivenVector,
    projections: readonly GivenVector[],
    context: Context,
  ) {
    const { space } = engine;
    const stored = (vector: GivenVector): ShardedVector | undefined =>
      vector === 'ones' ? undefined : new ShardedVector(space, 1).assign(space.split(vector));
    this.trial = stored(trial);
    this.denominator = this.watch(this.trial);
    const averages = Object.values(operator.advice?.averages ?? {});
    const others = [...projections.map(stored), ...averages, ...(averages.length > 0 ? [undefined] : [])];
    this.others = others.map((vector) => this.watch(vector));
    if (this.trial && trial !== 'ones' && operator.symmetric) {
      context.status('multiplying the trial vector');
      const product = applyOperator(space, operator, space.split(trial), 1);
      this.trialValue = overlapsOf(this.trial, product)[0][0] / overlapsOf(this.trial, this.trial)[0][0];
      this.applied = this.watch(product);
    }
  }

  /** u · the engine's product. */
  onProduct(): number {
    const { product } = this.engine;
    return this.trial ? overlapsOf(this.trial, product)[0][0] : sumsOf(product)[0];
  }

  private watch(vector: ShardedVector | StateFunction | undefined): Functional {
    if (!vector) return ({ sums }) => sums[0];
    const column = this.engine.watch(vector);
    return ({ overlaps }) => overlaps[column][0];
  }
}
