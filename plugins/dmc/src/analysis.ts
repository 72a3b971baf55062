import type { Context, Results } from '@ergode/kernel';
import { averageRatio, detectBurnIn, passOnWarnings, type Ratio } from '@ergode/projector';
import { mean } from 'simple-statistics';
import { diagnose, type History } from './diagnosis';
import type { DmcOptions } from './options';
import { undoPopulationControl } from './population-control';
import type { System } from './walk';

/** An error this far below the value is rounding: the trial function is an eigenfunction. */
const ROUNDING = 1e-11;
/** The autocorrelation times over which population control is undone. */
const CONTROL_WINDOW = 3;
const LEAST_RELAXATIONS = 10;

export function unweighted(energies: number[]): Ratio {
  return { name: 'energy', numerators: energies, denominators: energies.map(() => 1) };
}

export function analyse(
  history: History,
  system: System,
  timeStep: number,
  options: DmcOptions,
  context: Context,
): Results {
  const { estimator } = options;
  const { unit, guided } = system;
  const burnIn = options.burnIn ?? detectBurnIn(estimator, unweighted(history.energy));
  const steps = Object.fromEntries(Object.entries(history).map(([name, all]) => [name, all.slice(burnIn)])) as History;
  const plain = averageRatio(estimator, unweighted(steps.energy), 0);
  const exact = plain.error !== null && plain.error <= ROUNDING * Math.abs(plain.mean);
  diagnose(steps, estimator, exact, context.warn);

  const wanted = exact ? 0 : Math.ceil(CONTROL_WINDOW * (plain.autocorrelationTime ?? 0));
  const logGrowths = steps.growthEnergy.map((energy) => -timeStep * energy);
  const { ratio, window } = undoPopulationControl(steps.energy, logGrowths, wanted, guided ? 1 : 0.5);
  const estimate = averageRatio(estimator, ratio, 0);
  if (window < wanted / 2) {
    context.warn(
      'The total weight varies too much for the bias of population control to be removed. Raise "walkers".',
      { lasting: true },
    );
  }
  // The core's fast noise can hide the valence electrons' slow drift from the estimator.
  const leastSteps = Math.ceil((LEAST_RELAXATIONS * (system.relaxationTime ?? 0)) / timeStep);
  if (!exact && history.energy.length < leastSteps) {
    context.warn(
      'The run is too short in imaginary time for the outer electrons to relax, so the energy and its error bar ' +
        `cannot be trusted. At this "timeStep", take at least ${leastSteps} iterations.`,
    );
  }
  if (!exact) passOnWarnings(estimate, context.warn);

  const note = `The error bar leaves out the time-step bias${guided ? ', and the fixed-node bias if the trial function has nodes' : ''}.`;
  return {
    energy: { value: estimate.mean, error: estimate.error, unit, note },
    timeStep: { value: timeStep, detail: true },
    burnIn: { value: burnIn, unit: 'steps', detail: true },
    autocorrelationTime: { value: exact ? null : estimate.autocorrelationTime, unit: 'steps', detail: true },
    acceptance: { value: mean(steps.acceptance), detail: true },
    ...(guided && { localEnergyVariance: { value: mean(steps.variance), unit: unit && `${unit}²`, detail: true } }),
    populationCorrection: { value: estimate.mean - plain.mean, unit, detail: true },
  };
}
