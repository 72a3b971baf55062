import { type Context, defineMethod, type Method, type SparseColumns } from '@ergode/kernel';
import { compressingAt, withLadder } from '@ergode/ladder';
import { REFERENCES } from '@ergode/numerics';
import {
  averagePlots,
  averagingOptions,
  burnInOf,
  checkBurnIn,
  checkMatrixCompressor,
  checkTimeStep,
  chooseTarget,
  countedProgress,
  elementOf,
  engineMemory,
  isPastBurnIn,
  penaltyStrength,
  runningStart,
  sectorFor,
  trialMemory,
  valueName,
  warnIfCutShort,
  withSpinPenalty,
} from '@ergode/projector';
import { analyse, type History } from './analysis';
import { AveragedProblem, conditionNumber } from './estimate';
import { type SubspaceIterate, SubspaceIteration } from './iteration';
import { type SubspaceOptions, subspaceOptions } from './options';
import { chooseTrial, type TrialSource } from './trial';

const MOST_PLOTTED = 12;

type SubspaceState = SubspaceIterate & { history: History };

/** What all the rungs of a ladder have in common. */
interface Problem {
  /** The operator in the sector of the wanted spin. */
  readonly sector: SparseColumns;
  readonly trial: TrialSource;
  penalised(operator: SparseColumns): SparseColumns;
}

function subspaceRun(options: SubspaceOptions, problem: Problem, context: Context): Method<SubspaceState> {
  const { states: k, compressor, matrixCompressor, initiator, iterations, estimator } = options;
  const target = chooseTarget({ ...options, operator: problem.sector });
  const { operator, timeStep } = target;
  const { communicator } = context;
  checkMatrixCompressor({ operator, matrixCompressor });
  if (timeStep !== undefined && !target.split) checkTimeStep(operator, communicator, timeStep);
  const settings = { operator, width: k, compressor, matrixCompressor, initiator };
  const name = valueName(operator);
  let prepared: SubspaceIteration | undefined;
  const iteration = (): SubspaceIteration => {
    if (prepared) return prepared;
    const stepped = problem.penalised(operator);
    const vectors = problem.trial.vectors(stepped);
    return (prepared = new SubspaceIteration({ ...settings, operator: stepped }, target, vectors, options, context));
  };

  return {
    memory:
      engineMemory(settings, 3 * k + 1) +
      trialMemory(operator, problem.trial.size, k + 1, communicator.size) +
      communicator.size * iterations * 8 * (4 * k * k + 2 * k + 16),
    init: () => ({
      ...iteration().begin(),
      history: { overlaps: [], elements: [], spins: [], conditions: [], samples: [] },
    }),
    step(state) {
      const { history } = state;
      const { overlaps, elements, spins, states, samples } = iteration().advance(state, history.samples.length);
      const condition = conditionNumber(overlaps, k);
      for (const value of overlaps) history.overlaps.push(value);
      for (const value of elements) history.elements.push(value);
      for (const value of spins) history.spins.push(value);
      history.conditions.push(condition);
      history.samples.push(samples);
      const { real } = new AveragedProblem({ overlaps, elements, spins }, k, target.which, 0).eigen;
      const values = real.map((value, j) => [`${name}${j}`, iteration().origin + value]);
      return { ...Object.fromEntries(values), conditionNumber: condition, states, samples };
    },
    progress: ({ history }) => countedProgress(history.samples.length, iterations),
    runningEstimate({ history }) {
      if (!prepared || history.samples.length < 8) return undefined;
      const averaged = new AveragedProblem(history, k, target.which, runningStart(history.samples.length));
      const { mean, error } = estimator.estimate({ name, chains: [averaged.linearised(0)] });
      return { name, value: prepared.origin + mean, error: error ?? undefined, unit: operator.unit };
    },
    canStop: ({ history }) => isPastBurnIn(history.samples.length, options),
    result({ history }) {
      const results = analyse(history, iteration(), target, options, context);
      return warnIfCutShort(results, history.samples.length, iterations, context.warn);
    },
    plots({ history }, results) {
      const burnIn = burnInOf(results);
      const averaged = new AveragedProblem(history, k, target.which, burnIn);
      return Array.from({ length: Math.min(k, MOST_PLOTTED) }, (_, j) =>
        averagePlots(`${name}${j}`, elementOf(results[name], j), burnIn, averaged.linearised(j)),
      ).flat();
    },
  };
}

/** Greene, Webber, Berkelbach and Weare, SIAM Journal on Scientific Computing 44, A3067 (2022). */
export const subspaceIteration = defineMethod({
  name: 'subspace-iteration',
  summary: 'Ground and excited energies, or several eigenvalues, by randomized subspace iteration',
  cite: [REFERENCES.greene2022],
  parallel: true,
  options: subspaceOptions,
  adjustable: averagingOptions,
  create(options, context) {
    const { states, totalSpin } = options;
    checkBurnIn(options);
    const sector = sectorFor(options.operator, states, totalSpin);
    let strength: number | undefined;
    const problem: Problem = {
      sector,
      trial: chooseTrial(options, chooseTarget({ ...options, operator: sector }), context),
      penalised(operator) {
        if (totalSpin === undefined) return operator;
        context.status('choosing the spin penalty');
        strength ??= penaltyStrength(sector, context.communicator, totalSpin, states);
        return withSpinPenalty(operator, totalSpin, strength);
      },
    };
    return withLadder(options.ladder, context, [valueName(sector), 'excitation'], (rung, own) =>
      subspaceRun(compressingAt(options, rung), problem, own),
    );
  },
});
