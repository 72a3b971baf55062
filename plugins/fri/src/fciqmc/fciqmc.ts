import { type ColumnSampler, type Context, defineMethod, InputError, type Method } from '@ergode/kernel';
import { ladderOption, withLadder } from '@ergode/ladder';
import { REFERENCES } from '@ergode/numerics';
import {
  averagePlots,
  averagingOptions,
  burnInOf,
  checkBurnIn,
  checkTimeStep,
  countedProgress,
  engineMemory,
  passOnWarnings,
  projectorOptions,
  valueName,
  warnIfCutShort,
} from '@ergode/projector';
import { z } from 'zod';
import { analyse, canAnalyse, eigenvaluePlots, estimateSoFar } from '../eigenvalue/analysis';
import { emptyHistory, type History, record } from '../eigenvalue/history';
import { resolveVectors, vectorOptions, type Vectors, vectorsMemory } from '../eigenvalue/vectors';
import { Population, type Walkers } from './population';
import { walkerBudget } from './walker-engine';

const { operator, iterations, burnIn, timeStep, initiator, estimator } = projectorOptions;

const fciqmcOptions = z.strictObject({
  operator,
  walkers: z.int().positive().describe('The population that the shift holds'),
  iterations,
  burnIn,
  timeStep: timeStep.describe('Default: one over the width of the spectrum, or less to keep each spawn small'),
  initiator: initiator.describe('Only a state with more walkers than this may reach new states. 0 turns the rule off'),
  ...vectorOptions,
  trial: vectorOptions.trial.describe('The vector to project on. Default: selected-ci'),
  estimator,
  ladder: ladderOption('walkers'),
});

type FciqmcState = Walkers & { history: History; shifts: number[] };

function fciqmcRun(
  options: z.output<typeof fciqmcOptions>,
  sampler: () => ColumnSampler,
  vectors: Vectors,
  context: Context,
): Method<FciqmcState> {
  const { operator, iterations } = options;
  let prepared: Population | undefined;
  const population = (): Population => (prepared ??= new Population(options, sampler(), vectors, context));
  return {
    memory:
      engineMemory(walkerBudget(operator, options.walkers), 2 + vectors.projections.length) +
      vectorsMemory(operator, vectors, iterations, context.communicator.size),
    init: () => ({ ...population().begin(), history: emptyHistory(), shifts: [] }),
    step(state) {
      const { shift } = state;
      const sample = population().advance(state);
      const { walkers, states } = sample;
      state.shifts.push(shift);
      return { ...record(state.history, sample, population(), valueName(operator)), shift, walkers, states };
    },
    progress: ({ shifts }) => countedProgress(shifts.length, iterations),
    runningEstimate: ({ history }) => prepared && estimateSoFar(history, prepared, options),
    canStop: ({ history }) => canAnalyse(history, options),
    result({ history, shifts }) {
      const size = { option: 'walkers', value: options.walkers, initiator: 3 } as const;
      const { answers, details, burnIn } = analyse(history, population(), options, size, context);
      const shift = options.estimator.estimate({ name: 'shift', chains: [Float64Array.from(shifts.slice(burnIn))] });
      passOnWarnings(shift, context.warn);
      // It is far noisier than the energy, so as a main result it would decide when a run stops.
      const check = { value: shift.mean, error: shift.error, unit: operator.unit, detail: true };
      return warnIfCutShort({ ...answers, shift: check, ...details }, shifts.length, iterations, context.warn);
    },
    plots: ({ history, shifts }, results) => [
      ...eigenvaluePlots(history, population(), valueName(operator), results),
      ...averagePlots('shift', results.shift, burnInOf(results), shifts.slice(burnInOf(results))),
    ],
  };
}

/** Full configuration interaction quantum Monte Carlo, with the projected estimator of `fri`. */
export const fciqmc = defineMethod({
  name: 'fciqmc',
  summary: 'The ground-state energy by signed whole walkers',
  cite: [REFERENCES.booth2009],
  parallel: true,
  options: fciqmcOptions,
  adjustable: averagingOptions,
  create(options, context) {
    const { operator, timeStep } = options;
    const sampler = operator.sampler?.bind(operator);
    if (!operator.symmetric || !sampler) {
      const lack = operator.symmetric ? 'cannot sample its columns' : 'is not symmetric';
      throw new InputError(`This operator ${lack}, which fciqmc needs.`, { option: 'operator', hint: 'Use "fri".' });
    }
    checkBurnIn(options);
    if (timeStep !== undefined) checkTimeStep(operator, context.communicator, timeStep);
    const vectors = resolveVectors(options, true, context);
    return withLadder(options.ladder, context, [valueName(operator), 'projection'], (rung, own) =>
      fciqmcRun({ ...options, ...rung }, sampler, vectors, own),
    );
  },
});
