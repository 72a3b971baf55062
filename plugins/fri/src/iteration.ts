import { type Context, InputError, RunError, type SparseBlock, type SpectrumEnd, type Trial } from '@ergode/kernel';
import {
  applyOperator,
  automaticTimeStep,
  type EngineSettings,
  type GivenVector,
  type Iterate,
  type Observation,
  overlapsOf,
  ProjectorEngine,
  selectStates,
  spectrumEdge,
  storedVector,
  sumsOf,
} from '@ergode/projector';
import { ShardedVector } from '@ergode/sparse-vector';

export interface Problem {
  readonly settings: EngineSettings;
  readonly which: SpectrumEnd | 'dominant';
  readonly timeStep: number | undefined;
  readonly trial: Trial | GivenVector;
  readonly start: GivenVector | undefined;
  readonly projections: readonly GivenVector[];
}

/** One step's inner products with an iterate x of 1-norm 1. */
export interface Projections {
  /** u·(A − origin) x. */
  readonly numerator: number;
  /** u·x. */
  readonly denominator: number;
  readonly others: number[];
}

export function isTrialBuilder(trial: object | string): trial is Trial {
  return typeof trial === 'object' && 'build' in trial;
}

type Functional = (observation: Observation) => number;

/**
 * Iteration (17) of Lim and Weare (2017) with K = A, or K = I ∓ ε (A − origin) for an end of the spectrum.
 * It holds only what the options determine. All that changes is in the `Iterate`.
 */
export class Iteration {
  readonly origin: number;
  readonly timeStep: number | undefined;
  /** The Rayleigh quotient of a stored trial vector, for a symmetric operator. */
  readonly trialValue: number | undefined;
  private readonly engine: ProjectorEngine;
  private readonly start: SparseBlock;
  private readonly identity: number;
  private readonly slope: number;
  /** The trial vector, unless it is all ones. */
  private readonly trial: ShardedVector | undefined;
  private readonly denominator: Functional;
  /** From the stored (A − origin) u. Without it the numerator comes from the product, noise of sampling and all. */
  private readonly numerator: Functional | undefined;
  private readonly others: Functional[];

  constructor(problem: Problem, context: Context) {
    const { operator } = problem.settings;
    const { which } = problem;
    const { communicator } = context;
    const trial = isTrialBuilder(problem.trial)
      ? problem.trial.build(operator, 1, endOf(problem, context))
      : problem.trial;
    this.start = storedVector(problem.start ?? trial, operator, problem.start ? 'start' : 'trial');
    const engine = (this.engine = new ProjectorEngine(problem.settings, context));
    const { space } = engine;

    const watch = (vector: ShardedVector | undefined): Functional => {
      if (!vector) return ({ sums }) => sums[0];
      const column = engine.watch(vector);
      return ({ overlaps }) => overlaps[column][0];
    };
    const stored = (vector: GivenVector): ShardedVector | undefined =>
      vector === 'ones' ? undefined : new ShardedVector(space, 1).assign(space.split(vector));
    this.trial = stored(trial);
    this.denominator = watch(this.trial);
    this.others = problem.projections.map((vector) => watch(stored(vector)));

    let applied: Functional | undefined;
    if (this.trial && trial !== 'ones' && operator.symmetric) {
      context.status('multiplying the trial vector');
      const product = applyOperator(space, operator, space.split(trial), 1);
      this.trialValue = overlapsOf(this.trial, product)[0][0] / overlapsOf(this.trial, this.trial)[0][0];
      applied = watch(product);
    }
    if (which === 'dominant') {
      [this.origin, this.identity, this.slope] = [0, 0, 1];
    } else {
      this.origin = this.trialValue ?? spectrumEdge(operator, communicator, which);
      this.timeStep = problem.timeStep ?? automaticTimeStep(operator, communicator, which, this.origin);
      this.slope = which === 'lowest' ? -this.timeStep : this.timeStep;
      this.identity = 1 - this.slope * this.origin;
    }
    this.numerator = applied && ((observation) => applied(observation) - this.origin * this.denominator(observation));
  }

  begin(): Iterate {
    const iterate = this.engine.start(this.start);
    if (iterate.norms[0] === 0)
      throw new InputError('Nothing of the start vector survives compression.', { option: 'start' });
    return iterate;
  }

  /** Takes one step. The projections are those of the iterate before it, or after it when (A − origin) u is stored. */
  advance(iterate: Iterate): Projections & Pick<Observation, 'states' | 'samples'> & { growth: number } {
    const { engine } = this;
    const scale = 1 / iterate.norms[0];
    const before = this.numerator ? undefined : engine.observe(iterate);
    engine.multiply(iterate, this.identity, this.slope, [scale]);
    const projected = before && (this.trial ? overlapsOf(this.trial, engine.product)[0][0] : sumsOf(engine.product)[0]);
    engine.compress(iterate);
    const after = engine.observe(iterate);
    const [growth] = iterate.norms;
    if (growth === 0) {
      throw new RunError(
        'The vector vanished: every entry cancelled or led nowhere. Try a larger "keep", or another "start".',
      );
    }

    const seen = before ?? after;
    const unit = before ? scale : 1 / growth;
    const denominator = unit * this.denominator(seen);
    const numerator = this.numerator
      ? unit * this.numerator(seen)
      : ((projected ?? 0) - (this.identity + this.slope * this.origin) * denominator) / this.slope;
    const others = this.others.map((functional) => unit * functional(seen));
    return { numerator, denominator, others, growth, states: after.states, samples: after.samples };
  }
}

/** The end of the spectrum that the wanted eigenvalue lies at. */
function endOf({ which, settings }: Problem, { communicator }: Context): SpectrumEnd {
  if (which !== 'dominant') return which;
  const edge = (end: SpectrumEnd): number =>
    selectStates(settings.operator, communicator, { size: 200, roots: 1, end }).values[0];
  return Math.abs(edge('lowest')) > Math.abs(edge('highest')) ? 'lowest' : 'highest';
}
