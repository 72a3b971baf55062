import { type Context, InputError, RunError, type SparseBlock, type SpectrumEnd } from '@ergode/kernel';
import {
  automaticTimeStep,
  type EngineSettings,
  isTrialBuilder,
  type Iterate,
  ProjectorEngine,
  selectStates,
  spectrumEdge,
  storedVector,
  type Target,
} from '@ergode/projector';
import type { Frame, Sample } from './history';
import { Readout } from './readout';
import type { Vectors } from './vectors';

/**
 * Iteration (17) of Lim and Weare (2017) with K = A, or K = I ∓ ε (A − origin) for an end of the spectrum.
 * It holds only what the options determine. All that changes is in the `Iterate`.
 */
export class Iteration implements Frame {
  readonly origin: number;
  readonly timeStep: number | undefined;
  readonly trialValue: number | undefined;
  private readonly engine: ProjectorEngine;
  private readonly readout: Readout;
  private readonly start: SparseBlock;
  private readonly identity: number;
  private readonly slope: number;

  constructor(settings: EngineSettings, target: Target, vectors: Vectors, context: Context) {
    const { operator, which } = target;
    const { communicator } = context;
    const trial = isTrialBuilder(vectors.trial)
      ? vectors.trial.build(operator, 1, endOf(target, context))
      : vectors.trial;
    this.start = storedVector(vectors.start ?? trial, operator, vectors.start ? 'start' : 'trial');
    this.engine = new ProjectorEngine(settings, context);
    this.readout = new Readout(this.engine, operator, trial, vectors.projections, context);
    this.trialValue = this.readout.trialValue;
    if (which === 'dominant') {
      [this.origin, this.identity, this.slope] = [0, 0, 1];
    } else {
      this.origin = target.split ? 0 : (this.trialValue ?? spectrumEdge(operator, communicator, which));
      this.timeStep = target.timeStep ?? automaticTimeStep(operator, communicator, which, this.origin);
      this.slope = which === 'lowest' ? -this.timeStep : this.timeStep;
      this.identity = 1 - this.slope * this.origin;
    }
  }

  begin(): Iterate {
    const iterate = this.engine.start(this.start);
    if (iterate.norms[0] === 0)
      throw new InputError('Nothing of the start vector survives compression.', { option: 'start' });
    return iterate;
  }

  /** Takes one step. The sample is of the iterate before it, or after it when Au is stored, at a 1-norm of 1. */
  advance(iterate: Iterate): Sample & { states: number; growth: number } {
    const { engine, readout, origin } = this;
    const scale = 1 / iterate.norms[0];
    const before = readout.applied ? undefined : engine.observe(iterate);
    engine.multiply(iterate, this.identity, this.slope, [scale]);
    const projected = before ? readout.onProduct() : 0;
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
    const denominator = unit * readout.denominator(seen);
    const numerator = readout.applied
      ? unit * (readout.applied(seen) - origin * readout.denominator(seen))
      : (projected - (this.identity + this.slope * origin) * denominator) / this.slope;
    const others = readout.others.map((functional) => unit * functional(seen));
    return { numerator, denominator, others, growth, states: after.states, samples: after.samples };
  }
}

/** The end of the spectrum that the wanted eigenvalue lies at. */
function endOf({ which, operator }: Target, { communicator }: Context): SpectrumEnd {
  if (which !== 'dominant') return which;
  const edge = (end: SpectrumEnd): number =>
    selectStates(operator, communicator, { size: 200, roots: 1, end }).values[0];
  return Math.abs(edge('lowest')) > Math.abs(edge('highest')) ? 'lowest' : 'highest';
}
