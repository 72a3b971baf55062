import { type Context, InputError, RunError, type SparseBlock } from '@ergode/kernel';
import {
  applyOperator,
  automaticTimeStep,
  type EngineSettings,
  type Iterate,
  type Observation,
  overlapsOf,
  ProjectorEngine,
  spectrumEdge,
  type Target,
} from '@ergode/projector';
import { ShardedVector } from '@ergode/sparse-vector';
import { conditionNumber } from './estimate';
import { orthogonalize, turnedBack } from './orthogonalize';
import type { TrialVectors } from './trial';

/** The iterate X of the paper is the engine's, with column c times `scales[c]`. */
export interface SubspaceIterate extends Iterate {
  scales: number[];
  /** N: the growth of each column in a step, as the scaling has learnt it. */
  growths: number[];
}

/** One step's k × k matrices, by rows. */
export interface StepMatrices extends Pick<Observation, 'states' | 'samples'> {
  /** U*Φ(X). */
  readonly overlaps: number[];
  /** U*(A − origin) Φ(X). */
  readonly elements: number[];
  /** U*S²Φ(X), or empty if the operator has no spin. */
  readonly spins: number[];
}

export interface Schedule {
  readonly damping: number;
  readonly orthogonalizeEvery?: number;
}

const DEFAULT_INTERVAL = 10;
/** Eigenvalues of very different sizes pull the vectors together within the default interval. */
const EARLY_CONDITION = 4;

/** Algorithm 4.1 of Greene et al. (2022). It holds only what the options determine. */
export class SubspaceIteration {
  readonly origin: number;
  readonly timeStep: number | undefined;
  /** The wanted trial vectors. */
  readonly trial: SparseBlock;
  /** For a symmetric operator, each trial vector's Rayleigh quotient, the spare one included. */
  readonly trialValues: number[] | undefined;
  private readonly engine: ProjectorEngine;
  private readonly stored: ShardedVector;
  private readonly identity: number;
  private readonly slope: number;
  private readonly width: number;
  /** Where S²U starts among the watched vectors. */
  private readonly firstSpin: number = Infinity;

  constructor(
    settings: EngineSettings,
    target: Target,
    private readonly vectors: TrialVectors,
    private readonly schedule: Schedule,
    context: Context,
  ) {
    const { operator, width } = settings;
    const { communicator } = context;
    const { space } = (this.engine = new ProjectorEngine(settings, context));
    this.width = width;
    this.trial = { ...vectors.trial, columns: vectors.trial.columns.slice(0, width) };
    this.stored = new ShardedVector(space, width).assign(space.split(this.trial));
    this.engine.watch(this.stored);
    if (operator.symmetric) {
      context.status('multiplying the trial vectors');
      const [parts, all] = [space.split(vectors.trial), vectors.trial.columns.length];
      const product = applyOperator(space, operator, parts, all);
      const whole = new ShardedVector(space, all).assign(parts);
      this.trialValues = overlapsOf(whole, product).map((row, c) => row[c]);
      this.engine.watch(product);
    }
    if (operator.spin) {
      this.firstSpin = this.engine.watch(applyOperator(space, operator.spin.squared(), space.split(this.trial), width));
    }
    if (target.which === 'dominant') {
      [this.origin, this.identity, this.slope] = [0, 0, 1];
      return;
    }
    const values = this.trialValues?.slice(0, width);
    const nearest = values && (target.which === 'lowest' ? Math.min(...values) : Math.max(...values));
    this.origin = target.split ? 0 : (nearest ?? spectrumEdge(operator, communicator, target.which));
    const automatic = target.split ? 0 : automaticTimeStep(operator, communicator, target.which, this.origin);
    const span = values ? Math.max(...values) - Math.min(...values) : 0;
    // The last wanted level must outgrow the far end of the spectrum, and must not be mapped to 0 itself.
    const longest = 2 / (1 / automatic + span);
    this.timeStep = target.timeStep ?? Math.min(automatic, 0.5 / span);
    if (!target.split && this.timeStep > longest) {
      throw new InputError(`For ${width} states the time step must be below ${longest.toPrecision(3)}.`, {
        option: 'timeStep',
      });
    }
    this.slope = target.which === 'lowest' ? -this.timeStep : this.timeStep;
    this.identity = 1 - this.slope * this.origin;
  }

  begin(): SubspaceIterate {
    const iterate = this.engine.start(this.vectors.start);
    return { ...iterate, scales: iterate.norms.map((norm) => 1 / norm), growths: iterate.norms.map(() => 1) };
  }

  /** @param step Steps taken before this one. */
  advance(state: SubspaceIterate, step: number): StepMatrices {
    const { engine, width, origin, slope } = this;
    const { scales, growths } = state;
    const scaled = (rows: readonly Float64Array[], by: readonly number[]): number[] =>
      rows.flatMap((row) => Array.from(row, (value, c) => value * by[c]));
    const seen = engine.observe(state);
    const norms = state.norms.map((norm, c) => Math.abs(norm * scales[c]));
    const overlaps = scaled(seen.overlaps.slice(0, width), scales);

    engine.multiply(state, this.identity, slope, scales);
    const projected = overlapsOf(this.stored, engine.product);
    // The stored AU leaves out the noise of sampling the matrix.
    const elements = this.trialValues
      ? scaled(seen.overlaps.slice(width, 2 * width), scales).map((value, at) => value - origin * overlaps[at])
      : projected
          .flatMap((row) => [...row])
          .map((value, at) => (value - (this.identity + slope * origin) * overlaps[at]) / slope);
    // A negative eigenvalue would turn its vector over at each step, and the averages would cancel.
    const alignment = (c: number): number =>
      projected.reduce((sum, row, f) => sum + row[c] * overlaps[f * width + c], 0);
    const signs = scales.map((_, c) => (this.timeStep === undefined && alignment(c) < 0 ? -1 : 1));
    const restoring = this.isDue(step, projected) ? orthogonalize(engine.product, projected) : undefined;
    engine.compress(state);
    const { states, samples } = engine.observe(state, false);
    if (state.norms.includes(0)) throw new RunError('A vector vanished. Try a larger "keep", or fewer "states".');

    state.scales = growths.map((growth, c) => (signs[c] * (restoring?.[c] ?? 1)) / growth);
    // N ← N (‖X_new‖₁ / ‖X‖₁)^α. The paper's own rule lets the norms grow without bound.
    state.growths = growths.map(
      (growth, c) => growth * (Math.abs(state.norms[c] * state.scales[c]) / norms[c]) ** this.schedule.damping,
    );
    const spins = scaled(seen.overlaps.slice(this.firstSpin), scales);
    return {
      ...(this.trialValues ? { overlaps, elements } : turnedBack(overlaps, elements, width)),
      spins,
      states,
      samples,
    };
  }

  private isDue(step: number, projected: readonly Float64Array[]): boolean {
    const { orthogonalizeEvery } = this.schedule;
    if ((step + 1) % (orthogonalizeEvery ?? DEFAULT_INTERVAL) === 0) return true;
    return (
      orthogonalizeEvery === undefined &&
      conditionNumber(
        projected.flatMap((row) => [...row]),
        this.width,
      ) > EARLY_CONDITION
    );
  }
}
