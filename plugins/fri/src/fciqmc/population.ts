import {
  BATCH_SIZE,
  type ColumnSampler,
  type Context,
  RunError,
  type SparseBlock,
  type SparseColumns,
} from '@ergode/kernel';
import { automaticTimeStep, isTrialBuilder, type Iterate, storedVector } from '@ergode/projector';
import type { Frame, Sample } from '../eigenvalue/history';
import { Readout } from '../eigenvalue/readout';
import type { Vectors } from '../eigenvalue/vectors';
import { WalkerEngine } from './walker-engine';

export interface PopulationSettings {
  readonly operator: SparseColumns;
  readonly walkers: number;
  readonly initiator: number;
  readonly timeStep?: number;
}

export type Walkers = Iterate & { shift: number };

/** ζ of the shift's update. With ζ²/4 on the distance from the target it is critically damped (Yang et al. 2020). */
const DAMPING = 0.08;
/** The default time step keeps one spawn to about this many walkers. */
const MOST_CHILDREN = 3;
/** The shift cannot hold a population that has grown this many times past its target. */
const RUNAWAY = 1000;

/** The largest |H_ij| / p(i|j) in one batch of draws, spread over a vector's states. */
function largestDraw(sampler: ColumnSampler, start: SparseBlock, keyWords: number, context: Context): number {
  const count = Math.min(start.count, BATCH_SIZE);
  const draws = new Uint32Array(count).fill(BATCH_SIZE / count);
  const { values, ends } = sampler(start.keys.subarray(0, count * keyWords), draws, context.random('time-step'));
  return values.subarray(0, ends[count - 1]).reduce((largest, value) => Math.max(largest, Math.abs(value)), 0);
}

/** Walkers under a shift that holds their number. It holds only what the options determine. */
export class Population implements Frame {
  readonly origin: number;
  readonly trialValue: number;
  readonly timeStep: number;
  private readonly engine: WalkerEngine;
  private readonly readout: Readout;
  private readonly start: SparseBlock;
  private readonly move: (iterate: Iterate, shift: number) => void;

  constructor(
    private readonly settings: PopulationSettings,
    sampler: ColumnSampler,
    vectors: Vectors,
    context: Context,
  ) {
    const { operator, walkers, initiator } = settings;
    const trial = isTrialBuilder(vectors.trial)
      ? vectors.trial.build(operator, 1, 'lowest')
      : storedVector(vectors.trial, operator, 'trial');
    this.start = storedVector(vectors.start ?? trial, operator, 'start');
    this.engine = new WalkerEngine(operator, walkers, initiator, context);
    this.readout = new Readout(this.engine, operator, trial, vectors.projections, context);
    this.origin = this.trialValue = this.readout.trialValue ?? 0;
    this.timeStep =
      settings.timeStep ??
      Math.min(
        automaticTimeStep(operator, context.communicator, 'lowest', this.origin),
        MOST_CHILDREN / largestDraw(sampler, this.start, operator.keyWords, context),
      );
    this.move = this.engine.stepper(sampler, this.timeStep);
  }

  begin(): Walkers {
    return { ...this.engine.start(this.start), shift: this.origin };
  }

  advance(state: Walkers): Sample & { states: number; walkers: number } {
    const { readout, settings } = this;
    const [before] = state.norms;
    this.move(state, state.shift);
    const seen = this.engine.observe(state);
    const [walkers] = state.norms;
    if (walkers === 0) throw new RunError('Every walker died. Try more "walkers", or a smaller "timeStep".');
    if (walkers > RUNAWAY * settings.walkers) {
      throw new RunError(`The population ran away to ${walkers} walkers. Try a smaller "timeStep".`);
    }
    const pull = DAMPING * Math.log(walkers / before) + (DAMPING ** 2 / 4) * Math.log(walkers / settings.walkers);
    state.shift -= pull / this.timeStep;

    // A constant unit keeps the averages linear in the walkers.
    const unit = 1 / settings.walkers;
    const denominator = unit * readout.denominator(seen);
    const numerator = unit * (readout.applied?.(seen) ?? 0) - this.origin * denominator;
    const others = readout.others.map((functional) => unit * functional(seen));
    return { numerator, denominator, others, walkers, states: seen.states, samples: seen.samples };
  }
}
