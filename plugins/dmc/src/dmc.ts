import { type Context, defineMethod, type Method } from '@ergode/kernel';
import { withLadder } from '@ergode/ladder';
import { REFERENCES } from '@ergode/numerics';
import {
  averagePlots,
  averageRatio,
  averagingOptions,
  burnInOf,
  checkBurnIn,
  countedProgress,
  isPastBurnIn,
  warnIfCutShort,
} from '@ergode/projector';
import { analyse, unweighted } from './analysis';
import { type History, mayHaveCollapsed } from './diagnosis';
import { formulaSystem } from './formula/system';
import { molecularSystem } from './molecule/system';
import { chooseProblem, type DmcOptions, dmcOptions } from './options';
import { type Observation, Population, type Walkers } from './population';
import type { System } from './walk';

type DmcState = Walkers & { history: History };

/** The running estimate looks back at most this far, so that it stays cheap. */
const RUNNING_WINDOW = 16384;
/** For each step: the history, and the transforms that the analysis takes of it. */
const STEP_BYTES = 8 * 40;

/** Checks the problem. The result serves any number of runs that differ in `timeStep`, `walkers` or length. */
export function prepareSystem(options: DmcOptions, context: Context): System {
  const problem = chooseProblem(options);
  return 'atoms' in problem ? molecularSystem(problem, context) : formulaSystem(problem, context);
}

export function createDmc(options: DmcOptions, context: Context, system: System): Method<DmcState> {
  checkBurnIn(options);
  const { walkers, iterations, estimator, timeStep = system.defaultTimeStep } = options;
  let prepared: Population | undefined;
  const population = (): Population => (prepared ??= new Population(system, walkers, timeStep, context));

  return {
    // Resampling holds a second copy of the walkers, and at worst a third on its way between threads.
    memory: system.memory + 3 * 8 * walkers * system.width + context.communicator.size * iterations * STEP_BYTES,
    init: () => ({
      ...population().begin(),
      history: {
        energy: [],
        growthEnergy: [],
        variance: [],
        effectiveShare: [],
        acceptance: [],
        limited: [],
        spread: [],
      },
    }),
    step(state) {
      const observation = population().advance(state);
      for (const [name, value] of Object.entries(observation)) state.history[name as keyof Observation].push(value);
      return observation;
    },
    progress: ({ history: { energy } }) => countedProgress(energy.length, iterations),
    runningEstimate({ history: { energy } }) {
      if (energy.length < 8) return undefined;
      const recent = energy.slice(Math.max(energy.length >> 2, energy.length - RUNNING_WINDOW));
      const { mean, error } = averageRatio(estimator, unweighted(recent), 0);
      return { name: 'energy', value: mean, error: error ?? undefined, unit: system.unit };
    },
    canStop: ({ history }) =>
      isPastBurnIn(history.energy.length, options) && !mayHaveCollapsed(history, options.burnIn),
    result({ history }) {
      const results = analyse(history, system, timeStep, options, context);
      return warnIfCutShort(results, history.energy.length, iterations, context.warn);
    },
    plots: ({ history }, results) =>
      averagePlots('energy', results.energy, burnInOf(results), history.energy.slice(burnInOf(results))),
  };
}

/** Diffusion Monte Carlo: walkers diffuse in imaginary time, and are reweighted and resampled. */
export const dmc = defineMethod({
  name: 'dmc',
  summary: 'The ground-state energy of a potential or a molecule, by diffusion Monte Carlo',
  cite: [REFERENCES.umrigar1993, REFERENCES.lim2017],
  parallel: true,
  options: dmcOptions,
  adjustable: averagingOptions,
  create(options, context) {
    const system = prepareSystem(options, context);
    return withLadder(options.ladder, context, ['energy'], (rung, own) =>
      createDmc({ ...options, ...rung }, own, system),
    );
  },
});
