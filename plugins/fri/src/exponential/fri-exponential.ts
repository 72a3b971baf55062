import { defineMethod, type Method, type PlotHint, type Quantity, RunError } from '@ergode/kernel';
import { REFERENCES } from '@ergode/numerics';
import {
  checkMatrixCompressor,
  countedProgress,
  engineMemory,
  projectorOptions,
  resolveVector,
  storedVector,
  vectorOption,
  warnIfBiased,
} from '@ergode/projector';
import { Table } from '@ergode/sparse-vector';
import { mean, sampleStandardDeviation } from 'simple-statistics';
import { z } from 'zod';
import { resolveProjections } from '../projections';
import { type Evolution, Integrator, type Replica } from './integrator';
import { countSteps, planSteps, TOLERANCE } from './schedule';

const exponentialOptions = z.strictObject({
  ...z.object(projectorOptions).pick({ operator: true, compressor: true, matrixCompressor: true }).shape,
  start: vectorOption.describe('The vector at time 0'),
  at: z.array(z.number().nonnegative()).min(1).describe('The times t at which to report'),
  projections: z.array(vectorOption).min(1).describe('Vectors f for which to report f · exp(t · scale · A) start'),
  scale: z.number().default(1).describe('Multiplies the operator. Use -1 for imaginary time under a Hamiltonian'),
  replicas: z.int().min(2).default(32).describe('Independent runs, whose spread gives the error'),
  keepFull: z.boolean().default(false).describe('Adds each update to the whole vector: less noise, but it fills in'),
  timeStep: projectorOptions.timeStep.describe('The longest step. Default: one over the radius of the spectrum'),
});

type ExponentialState = Replica & {
  steps: number;
  /** By stretch, then by replica, then by projection. */
  values: number[][][];
};

/** The spread of fewer replicas is too rough for a stopping rule to go by. */
const STEADY_REPLICAS = 16;

/** Scaled first, since the square of a value near the top of the range would overflow. */
function standardError(values: number[]): number {
  const largest = values.reduce((most, value) => Math.max(most, Math.abs(value)), Number.MIN_VALUE);
  return (largest * sampleStandardDeviation(values.map((value) => value / largest))) / Math.sqrt(values.length);
}

const MOST_PLOTTED = 8;

function projectionPlots(times: readonly number[], projection: Quantity): PlotHint[] {
  const [values, errors] = [projection.value, projection.error] as number[][][];
  const order = [...times.keys()].sort((a, b) => times[a] - times[b]);
  return values[0].slice(0, MOST_PLOTTED).map((_, f) => {
    const [y, error] = [values, errors].map((rows) => order.map((k) => rows[k][f]));
    const curve = { x: order.map((k) => times[k]), y, error, style: times.length > 1 ? 'line' : 'points' } as const;
    return { type: 'curves', title: `projection ${f}`, x: { label: 'time' }, curves: [curve] };
  });
}

export const friExponential = defineMethod({
  name: 'fri-exponential',
  summary: 'Projections of exp(tA) times a vector, from independent randomized runs',
  cite: [REFERENCES.lim2017],
  parallel: true,
  options: exponentialOptions,
  adjustable: () => ['replicas'],
  create(options, context): Method<ExponentialState> {
    const { operator, compressor, matrixCompressor, scale, keepFull, replicas, at } = options;
    checkMatrixCompressor(options);
    const evolution: Evolution = {
      settings: { operator, width: 1, compressor, matrixCompressor, initiator: 0 },
      start: storedVector(resolveVector(options.start, operator, 'start'), operator, 'start'),
      projections: resolveProjections(options.projections, operator),
      scale,
      keepFull,
    };
    const schedule = planSteps(options, context.communicator);
    const { stretches, order } = schedule;
    const each = countSteps(stretches);
    const filled = Math.min(operator.dimension, each * compressor.keep * (1 + operator.typicalColumnLength));
    let prepared: Integrator | undefined;
    const integrator = (): Integrator => (prepared ??= new Integrator(evolution, schedule, context));

    return {
      memory:
        engineMemory(evolution.settings, 2) + (keepFull ? 2 * filled * Table.bytesPerEntry(operator.keyWords, 1) : 0),
      init: () => ({ ...integrator().begin(0), steps: 0, values: stretches.map(() => []) }),
      step(state) {
        const replica = Math.floor(state.steps / each);
        let left = state.steps++ % each;
        if (left === 0 && replica > 0) Object.assign(state, integrator().begin(replica));
        let k = 0;
        for (; left >= stretches[k].steps; k++) left -= stretches[k].steps;
        const { end, steps, step } = stretches[k];
        const { projections, states } = integrator().advance(state, step);
        if (left === steps - 1) {
          if (!projections.every(Number.isFinite)) {
            throw new RunError(
              `The result at time ${end} is too large for a double: about exp(${state.logarithm.toFixed(0)}).`,
            );
          }
          state.values[k].push(projections);
        }
        const named = projections.map((value, f) => [`projection${f}`, value]);
        return { replica, time: end - (steps - 1 - left) * step, ...Object.fromEntries(named), states };
      },
      progress: ({ steps }) => countedProgress(steps, replicas * each),
      canStop: ({ steps }) => steps >= 2 * each,
      result({ steps, values }) {
        const finished = Math.floor(steps / each);
        if (finished < Math.min(replicas, STEADY_REPLICAS)) {
          context.warn(`Only ${finished} replicas have finished, so the error bars are rough.`);
        }
        warnIfBiased(compressor, 'projection', context.warn);
        const summarise = (statistic: (sample: number[]) => number): number[][] =>
          at.map((time) => {
            const runs = values[stretches.findIndex(({ end }) => end === time)].slice(0, finished);
            return runs[0].map((_, f) => statistic(runs.map((run) => run[f])));
          });
        return {
          projection: {
            value: summarise(mean),
            error: summarise(standardError),
            note: `The error bars leave out a time-step error of at most ${TOLERANCE} of each eigenvector's share.`,
          },
          at: { value: at, detail: true },
          dimension: { value: operator.dimension, detail: true },
          timeStep: { value: Math.max(...stretches.map(({ step }) => step)), detail: true },
          order: { value: order, detail: true },
        };
      },
      plots: (_, { projection }) => projectionPlots(at, projection),
    };
  },
});
