import type { Random } from '@ergode/kernel';
import type { Metric } from '../parts/metric';
import type { Integrator } from './integrator';
import { copyPhasePoint, energyOf, newPhasePoint, type PhasePoint } from './phase-point';
import { DIVERGENT_ERROR, newOutcome, type Outcome, type Trajectory } from './trajectory';

/** A set number of steps, then the Metropolis test. A rejection turns the velocity round. */
export class FixedTrajectory implements Trajectory {
  private readonly end: PhasePoint;
  private readonly outcome = newOutcome();

  constructor(
    private readonly integrator: Integrator,
    private readonly steps: number,
  ) {
    this.end = newPhasePoint(integrator.block.size);
  }

  follow(point: PhasePoint, metric: Metric, h: number, random: Random): Outcome {
    const { end, outcome, integrator } = this;
    copyPhasePoint(point, end);
    outcome.steps = 0;
    do integrator.step(metric, end, h);
    while (++outcome.steps < this.steps && Number.isFinite(end.logDensity));

    const inside = integrator.block.isInside(end.q);
    const error = energyOf(end) - energyOf(point);
    outcome.acceptance = inside && Number.isFinite(error) ? Math.min(1, Math.exp(-error)) : 0;
    outcome.divergent = inside && !(Number.isFinite(error) && error <= DIVERGENT_ERROR);
    outcome.invalid = inside && Number.isNaN(end.logDensity);
    outcome.moved = random.uniform() < outcome.acceptance;
    if (outcome.moved) copyPhasePoint(end, point);
    else for (let i = 0; i < point.w.length; i++) point.w[i] = -point.w[i];
    return outcome;
  }
}
