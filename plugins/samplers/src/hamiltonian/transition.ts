import { newTally, recordMove } from '@ergode/chains';
import type { Chain, Random, Tally, Transition } from '@ergode/kernel';
import { fillNormal } from '@ergode/numerics';
import { type Metric, variancesOf } from '../parts/metric';
import { fixedTuning, type Tuning, type WarmUp } from '../parts/warm-up';
import { addEnergy, energyFraction, type EnergyRecord, newEnergyRecord } from './energy-record';
import type { Integrator } from './integrator';
import { copyPhasePoint, energyOf, newPhasePoint, type PhasePoint } from './phase-point';
import type { Outcome, Trajectory } from './trajectory';

/** A step size is halved or doubled at most this often in search of a first one. */
const MOST_DOUBLINGS = 200;

/** Every Hamiltonian sampler is a choice of these. */
export interface HamiltonianParts {
  readonly name: string;
  readonly integrator: Integrator;
  readonly trajectory: Trajectory;
  /** The share i of new velocity: w ← √(1 − i²) w + i ξ. */
  readonly refresh: number;
  readonly jitter: number;
  readonly metric: Metric;
  /** A fixed step size, or what tunes one. */
  readonly stepSize: number | WarmUp;
  readonly warmup: number;
  readonly memory: number;
}

export interface HamiltonianState {
  readonly point: PhasePoint;
  /** The chain's `changes` when `point` was last right. */
  seen: number;
  readonly tuning: Tuning;
  readonly tally: Tally;
  readonly energies: EnergyRecord;
}

export class HamiltonianTransition implements Transition<HamiltonianState> {
  readonly coordinates: readonly number[];
  readonly names: readonly string[];
  readonly memory: number;
  readonly usesGradient = true;
  private readonly warmUp?: WarmUp;
  private readonly probe: PhasePoint;

  constructor(private readonly parts: HamiltonianParts) {
    const { block } = parts.integrator;
    this.coordinates = block.coordinates;
    this.names = [parts.name];
    this.memory = parts.memory;
    this.warmUp = typeof parts.stepSize === 'number' ? undefined : parts.stepSize;
    this.probe = newPhasePoint(block.size);
  }

  init(chain: Chain, random: Random): HamiltonianState {
    const { stepSize, metric } = this.parts;
    const point = newPhasePoint(this.coordinates.length);
    fillNormal(point.w, random);
    const tuning = fixedTuning(typeof stepSize === 'number' ? stepSize : 1, structuredClone(metric));
    const state = { point, seen: -1, tuning, tally: newTally(), energies: newEnergyRecord() };
    this.catchUp(chain, state);
    this.warmUp?.restart(tuning, () => this.guessStepSize(state, random));
    return state;
  }

  step(chain: Chain, state: HamiltonianState, random: Random): void {
    const { integrator, trajectory, jitter } = this.parts;
    const { point, tuning } = state;
    this.catchUp(chain, state);
    if (tuning.averaging) this.warmUp?.prepare(tuning, chain.iteration, () => this.guessStepSize(state, random));

    this.refresh(point.w, random);
    const h = jitter > 0 ? tuning.stepSize * (1 + jitter * (2 * random.uniform() - 1)) : tuning.stepSize;
    const outcome = trajectory.follow(point, tuning.metric, h, random);
    if (outcome.moved) state.seen = integrator.block.commit(point.q, chain);

    this.record(chain, state, outcome, h);
    if (!tuning.averaging) return;
    this.warmUp?.learn(tuning, chain.iteration, point.q, outcome.acceptance, integrator.largestStep(tuning.metric));
  }

  tallies({ tally, tuning, energies }: HamiltonianState): Tally[] {
    const variances = [...variancesOf(tuning.metric)];
    // A partial refreshment changes the energy slowly by design.
    const fraction = this.parts.refresh === 1 ? energyFraction(energies) : undefined;
    return [{ ...tally, stepSize: tuning.stepSize, variances, energyFraction: fraction }];
  }

  private catchUp(chain: Chain, state: HamiltonianState): void {
    const { block } = this.parts.integrator;
    block.hold(chain.x);
    if (state.seen === chain.changes) return;
    block.read(chain.x, state.point.q);
    state.point.logDensity = block.gradient(state.point.q, state.point.gradient);
    state.tally.gradients++;
    state.seen = chain.changes;
  }

  private refresh(w: Float64Array, random: Random): void {
    const { refresh } = this.parts;
    const kept = Math.sqrt(1 - refresh * refresh);
    const noise = fillNormal(this.probe.w, random);
    for (let i = 0; i < w.length; i++) w[i] = kept * w[i] + refresh * noise[i];
  }

  private record(chain: Chain, { point, tally, energies }: HamiltonianState, outcome: Outcome, h: number): void {
    const { last } = chain;
    last.stepSize = h;
    last.treeDepth = outcome.depth;
    last.leapfrogSteps += outcome.steps;
    last.energy = energyOf(point);
    if (outcome.divergent) last.divergent = 1;
    tally.gradients += outcome.steps;
    recordMove(chain, tally, this.parts.warmup, outcome.acceptance);
    if (chain.iteration < this.parts.warmup) return;
    if (outcome.divergent) tally.divergences++;
    if (outcome.saturated) tally.saturated++;
    if (outcome.invalid) tally.invalid++;
    addEnergy(energies, last.energy);
  }

  /** Doubles or halves the step until one step's acceptance crosses 0.8, and gives the size on the safe side. */
  private guessStepSize({ point, tuning, tally }: HamiltonianState, random: Random): number {
    const { integrator } = this.parts;
    const { probe } = this;
    const isSafe = (h: number): boolean => {
      copyPhasePoint(point, probe);
      fillNormal(probe.w, random);
      const before = energyOf(probe);
      integrator.step(tuning.metric, probe, h);
      tally.gradients++;
      return integrator.block.isInside(probe.q) && before - energyOf(probe) > Math.log(0.8);
    };
    const largest = integrator.largestStep(tuning.metric);
    let h = Math.min(tuning.stepSize, largest);
    if (isSafe(h)) {
      for (let tries = 0; tries < MOST_DOUBLINGS && 2 * h <= largest && isSafe(2 * h); tries++) h *= 2;
      return h;
    }
    for (let tries = 0; tries < MOST_DOUBLINGS; tries++) if (isSafe((h /= 2))) break;
    return h;
  }
}
