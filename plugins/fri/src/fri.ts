import { type Context, defineMethod, InputError, type Method } from '@ergode/kernel';
import {
  averageRatio,
  checkTimeStep,
  engineMemory,
  type Iterate,
  resolveVector,
  selectedTrial,
  trialMemory,
} from '@ergode/projector';
import { analyse, type History, resultName, withSteadySign } from './analysis';
import { isTrialBuilder, Iteration, type Problem } from './iteration';
import { checkOptions, type FriOptions, friOptions } from './options';

type FriState = Iterate & { history: History };

/** The running estimate looks back at most this far, so that it stays cheap. */
const RUNNING_WINDOW = 4096;

function poseProblem(options: FriOptions, context: Context): Problem {
  const { operator, compressor, matrixCompressor, initiator, timeStep, start, projections = [] } = options;
  checkOptions(options);
  if (timeStep !== undefined) checkTimeStep(operator, context.communicator, timeStep);
  const given = options.trial ?? (operator.hamiltonian ? selectedTrial(context) : 'ones');
  if (isTrialBuilder(given) && !operator.symmetric) {
    throw new InputError('Trial vectors can be built only for a symmetric operator.', {
      option: 'trial',
      hint: 'Give a vector, or leave "trial" out.',
    });
  }
  return {
    settings: { operator, width: 1, compressor, matrixCompressor, initiator },
    which: options.which ?? (operator.hamiltonian ? 'lowest' : 'dominant'),
    timeStep,
    trial: isTrialBuilder(given) ? given : resolveVector(given, operator, 'trial'),
    start: start && resolveVector(start, operator, 'start'),
    projections: projections.map((vector, k) => resolveVector(vector, operator, `projections.${k}`)),
  };
}

function memoryOf({ settings, trial, projections }: Problem, iterations: number, threads: number): number {
  const { operator } = settings;
  const trialSize = trial === 'ones' ? 0 : isTrialBuilder(trial) ? trial.size(operator) : trial.count;
  // The series, and the transforms that the estimator takes of them.
  const history = threads * iterations * 8 * (16 + projections.length);
  return engineMemory(settings, 2 + projections.length) + trialMemory(operator, trialSize, 1, threads) + history;
}

/** Fast randomized iteration: the power method on a vector that is thinned at random. Lim and Weare (2017). */
export const fri = defineMethod({
  name: 'fri',
  summary: 'The ground-state energy, or one eigenvalue, by fast randomized iteration',
  parallel: true,
  options: friOptions,
  create(options, context): Method<FriState> {
    const problem = poseProblem(options, context);
    const name = resultName(options);
    let prepared: Iteration | undefined;
    const iteration = (): Iteration => (prepared ??= new Iteration(problem, context));

    return {
      memory: memoryOf(problem, options.iterations, context.communicator.size),
      init: () => ({
        ...iteration().begin(),
        history: { numerators: [], denominators: [], projections: problem.projections.map(() => []), samples: [] },
      }),
      step(state) {
        const { numerator, denominator, others, growth, states, samples } = iteration().advance(state);
        const { history } = state;
        history.numerators.push(numerator);
        history.denominators.push(denominator);
        history.samples.push(samples);
        others.forEach((value, k) => history.projections[k].push(value));
        const projected = numerator + iteration().origin * denominator;
        return { [name]: projected / denominator, numerator: projected, denominator, growth, states, samples };
      },
      progress: ({ history: { numerators } }) => ({
        done: numerators.length >= options.iterations,
        step: numerators.length,
        total: options.iterations,
      }),
      runningEstimate({ history }) {
        const steps = history.numerators.length;
        if (steps < 8) return undefined;
        const from = Math.max(Math.floor(steps / 4), steps - RUNNING_WINDOW);
        const recent = { numerators: history.numerators.slice(from), denominators: history.denominators.slice(from) };
        const steady = withSteadySign({ ...recent, projections: [], samples: [] }, iteration());
        const { mean, error } = averageRatio(options.estimator, { name, ...steady }, 0);
        return { name, value: iteration().origin + mean, error: error ?? undefined, unit: options.operator.unit };
      },
      result: ({ history }) => analyse(history, iteration(), options, context),
    };
  },
});
