import {
  type Context,
  defineMethod,
  InputError,
  type MeanEstimate,
  type Method,
  type Quantity,
  type Results,
} from '@ergode/kernel';
import { REFERENCES } from '@ergode/numerics';
import {
  averageRatio,
  averagingOptions,
  burnInOf,
  checkBurnIn,
  checkMatrixCompressor,
  countedProgress,
  detectBurnIn,
  engineMemory,
  initiatorNote,
  isPastBurnIn,
  type Iterate,
  projectorOptions,
  type Ratio,
  resolveVector,
  runDetails,
  storedVector,
  vectorOption,
  warnIfBiased,
  warnIfCutShort,
  warnUnlessSettled,
} from '@ergode/projector';
import { z } from 'zod';
import { resolveProjections } from '../projections';
import { addToBatches, averageBatches, type Batches, MOST_BATCHES } from './batches';
import { checkGrowth, checkSettling, isRunningAway } from './convergence';
import { checkDiagonal, Jacobi, type LinearSystem } from './jacobi';

/** The largest system whose whole solution is reported. */
const MOST_REPORTED = 10_000;

const solveOptions = z.strictObject({
  ...z.object(projectorOptions).omit({ timeStep: true, which: true }).shape,
  rhs: vectorOption.describe('b in Ax = b'),
  relaxation: z.number().positive().lt(2).default(1).describe('ω, the share of each Jacobi update that is taken'),
  start: vectorOption.optional().describe('The first iterate. Default: zero'),
  projections: z.array(vectorOption).optional().describe('Vectors f for which to report f·x'),
});

type SolveOptions = z.output<typeof solveOptions>;
type SolveState = Iterate & {
  history: { norms: number[]; samples: number[]; projections: number[][]; batches: Batches };
};

function poseSystem(options: SolveOptions): LinearSystem {
  const { operator, compressor, matrixCompressor, initiator, relaxation, start } = options;
  checkBurnIn(options);
  checkMatrixCompressor(options);
  checkDiagonal(operator);
  const projections = resolveProjections(options.projections, operator);
  const whole = Boolean(operator.indexed) && operator.dimension <= MOST_REPORTED;
  if (!whole && projections.length === 0) {
    throw new InputError(`The whole solution is reported only for up to ${MOST_REPORTED} numbered states.`, {
      hint: 'List in "projections" the vectors f for which you want f·x.',
    });
  }
  return {
    settings: { operator, width: 1, compressor, matrixCompressor, initiator },
    rhs: storedVector(resolveVector(options.rhs, operator, 'rhs'), operator, 'rhs'),
    start: start && storedVector(resolveVector(start, operator, 'start'), operator, 'start'),
    relaxation,
    projections,
    whole,
  };
}

function analyse({ history }: SolveState, options: SolveOptions, warn: Context['warn']): Results {
  const { operator, estimator } = options;
  const { norms, samples, projections, batches } = history;
  checkSettling(norms, warn);
  warnIfBiased(options.compressor, 'result', warn);
  const ones = norms.map(() => 1);
  const series = (name: string, numerators: number[]): Ratio => ({ name, numerators, denominators: ones });
  const watched = projections.map((values, k) => series(`projection ${k}`, values));
  if (watched.length === 0) watched.push(series('norm', norms));
  const burnIn = options.burnIn ?? Math.max(...watched.map((each) => detectBurnIn(estimator, each)));
  const estimates = watched.map((each) => averageRatio(estimator, each, burnIn));
  for (const estimate of estimates) warnUnlessSettled(estimate, estimate.mean, warn);

  const note = initiatorNote(options.initiator, 'keep');
  const listed = (all: MeanEstimate[]): Quantity => ({
    value: all.map(({ mean }) => mean),
    error: all.map(({ error }) => error),
    note,
  });
  const results: Results = projections.length > 0 ? { projection: listed(estimates) } : {};
  if (batches.steps > 0) {
    results.solution = { ...listed(averageBatches(batches, burnIn, estimator)), detail: projections.length > 0 };
  }
  const times = estimates.flatMap(({ autocorrelationTime }) => autocorrelationTime ?? []);
  const autocorrelationTime = times.length > 0 ? Math.max(...times) : null;
  return { ...results, ...runDetails({ operator, burnIn, autocorrelationTime, samples }) };
}

export const friSolve = defineMethod({
  name: 'fri-solve',
  summary: 'Solves Ax = b by a randomized Jacobi iteration, averaged over its steps',
  cite: [REFERENCES.lim2017],
  parallel: true,
  options: solveOptions,
  adjustable: averagingOptions,
  create(options, context): Method<SolveState> {
    const system = poseSystem(options);
    const { operator, iterations } = options;
    const series =
      iterations * (16 + system.projections.length) + (system.whole ? 2 * MOST_BATCHES * operator.dimension : 0);
    let prepared: Jacobi | undefined;
    const jacobi = (): Jacobi => (prepared ??= new Jacobi(system, context));
    return {
      memory: engineMemory(system.settings, 0) + 8 * series * context.communicator.size,
      init: () => ({
        ...jacobi().begin(),
        history: {
          norms: [],
          samples: [],
          projections: system.projections.map(() => []),
          batches: { length: 1, steps: 0, sums: [] },
        },
      }),
      step(state) {
        const { projections, whole, states, samples } = jacobi().advance(state);
        const {
          history,
          norms: [norm],
        } = state;
        history.norms.push(norm);
        history.samples.push(samples);
        projections.forEach((value, k) => history.projections[k].push(value));
        if (whole) addToBatches(history.batches, whole);
        checkGrowth(history.norms);
        return {
          ...Object.fromEntries(projections.map((value, k) => [`projection${k}`, value])),
          norm,
          states,
          samples,
        };
      },
      progress: ({ history }) => countedProgress(history.norms.length, iterations),
      canStop: ({ history: { norms } }) => isPastBurnIn(norms.length, options) && !isRunningAway(norms),
      result: (state) =>
        warnIfCutShort(analyse(state, options, context.warn), state.history.norms.length, iterations, context.warn),
      plots: (_, results) => [{ type: 'trace', title: 'norm', column: 'norm', burnIn: burnInOf(results) }],
    };
  },
});
