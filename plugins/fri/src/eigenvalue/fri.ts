import { type Context, defineMethod, type Method } from '@ergode/kernel';
import { compressingAt, ladderOption, withLadder } from '@ergode/ladder';
import { REFERENCES } from '@ergode/numerics';
import {
  averagingOptions,
  checkBurnIn,
  checkMatrixCompressor,
  checkTimeStep,
  chooseTarget,
  countedProgress,
  engineMemory,
  type Iterate,
  projectorOptions,
  valueName,
  warnIfBiased,
  warnIfCutShort,
} from '@ergode/projector';
import { z } from 'zod';
import { analyse, canAnalyse, eigenvaluePlots, estimateSoFar } from './analysis';
import { emptyHistory, type History, record } from './history';
import { Iteration } from './iteration';
import { resolveVectors, vectorOptions, type Vectors, vectorsMemory } from './vectors';

const friOptions = z.strictObject({
  ...projectorOptions,
  ...vectorOptions,
  ladder: ladderOption('keep', 'timeStep'),
});

type FriState = Iterate & { history: History };

function friRun(options: z.output<typeof friOptions>, vectors: Vectors, context: Context): Method<FriState> {
  const { compressor, matrixCompressor, initiator, iterations } = options;
  const target = chooseTarget(options);
  const { operator, timeStep } = target;
  checkMatrixCompressor({ operator, matrixCompressor });
  if (timeStep !== undefined && !target.split) checkTimeStep(operator, context.communicator, timeStep);
  const settings = { operator, width: 1, compressor, matrixCompressor, initiator };
  const name = valueName(operator);
  let prepared: Iteration | undefined;
  const iteration = (): Iteration => (prepared ??= new Iteration(settings, target, vectors, context));

  return {
    memory:
      engineMemory(settings, 2 + vectors.projections.length) +
      vectorsMemory(operator, vectors, iterations, context.communicator.size),
    init: () => ({ ...iteration().begin(), history: emptyHistory() }),
    step(state) {
      const sample = iteration().advance(state);
      const { growth, states, samples } = sample;
      return { ...record(state.history, sample, iteration(), name), growth, states, samples };
    },
    progress: ({ history }) => countedProgress(history.numerators.length, iterations),
    runningEstimate: ({ history }) => prepared && estimateSoFar(history, prepared, options),
    canStop: ({ history }) => canAnalyse(history, options),
    result({ history }) {
      const size = { option: 'keep', value: compressor.keep, initiator: 1 } as const;
      const { answers, details } = analyse(history, iteration(), { ...options, operator }, size, context);
      warnIfBiased(compressor, name, context.warn);
      if (target.split)
        answers[name] = { ...answers[name], note: 'The error bar leaves out a bias in proportion to "timeStep".' };
      return warnIfCutShort({ ...answers, ...details }, history.samples.length, iterations, context.warn);
    },
    plots: ({ history }, results) => eigenvaluePlots(history, iteration(), name, results),
  };
}

/** Fast randomized iteration: the power method on a vector that is thinned at random. Lim and Weare (2017). */
export const fri = defineMethod({
  name: 'fri',
  summary: 'The ground-state energy, or one eigenvalue, by fast randomized iteration',
  cite: [REFERENCES.lim2017],
  parallel: true,
  options: friOptions,
  adjustable: averagingOptions,
  create(options, context) {
    const { operator } = options;
    checkBurnIn(options);
    const vectors = resolveVectors(options, operator.hamiltonian, context);
    const names = [valueName(operator), 'projection', ...Object.keys(operator.advice?.averages ?? {})];
    return withLadder(options.ladder, context, names, (rung, own) =>
      friRun(compressingAt(options, rung), vectors, own),
    );
  },
});
