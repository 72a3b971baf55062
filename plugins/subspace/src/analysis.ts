import type { Context, MeanEstimate, Results } from '@ergode/kernel';
import {
  initiatorNote,
  levelResults,
  runDetails,
  sinksIntoNoise,
  type Target,
  valueName,
  warnIfBiased,
  warnUnlessSettled,
} from '@ergode/projector';
import { median } from 'simple-statistics';
import { combine } from './blocks';
import { AveragedProblem, detectCommonBurnIn, type MatrixHistory } from './estimate';
import { type SubspaceIteration } from './iteration';
import type { SubspaceOptions } from './options';

export interface History extends MatrixHistory {
  conditions: number[];
  samples: number[];
}

/** Above this, some combination of the vectors hardly overlaps the trial vectors. */
const POOR_CONDITION = 30;
/** Levels that part by less than this share in a step are as good as degenerate. */
const LEAST_PARTING = 1e-6;

/** One warning for each kind of fault, from the state that decorrelates slowest. Faults that hold off a stop go first. */
function warnOfSeries(estimates: readonly MeanEstimate[], size: number, warn: Context['warn']): void {
  const curable = estimates.filter(({ warnings, lasting = [] }) => warnings.length > lasting.length);
  const flagged = curable.length > 0 ? curable : estimates.filter(({ warnings }) => warnings.length > 0);
  const [slowest] = flagged.sort((a, b) => (b.autocorrelationTime ?? 0) - (a.autocorrelationTime ?? 0));
  if (slowest) warnUnlessSettled(slowest, size, warn);
}

function warnOfCondition(conditions: readonly number[], warn: Context['warn']): void {
  const third = Math.ceil(conditions.length / 3);
  const [early, late] = [median(conditions.slice(0, third)), median(conditions.slice(-third))];
  if (late < POOR_CONDITION && late < 3 * early) return;
  warn(
    `The condition number of the overlaps with the trial vectors goes from ${early.toPrecision(2)} to ${late.toPrecision(2)}, ` +
      'so a state may be lost or missing from the trial. Raise "keep", enlarge the "trial", or lower "orthogonalizeEvery".',
    { lasting: late < 3 * early },
  );
}

/** The trial cannot order two levels that lie closer than its own error, and a short run does not sort them out. */
function warnOfSplitLevel(
  iteration: SubspaceIteration,
  last: number,
  k: number,
  burnIn: { steps: number; grows: boolean },
  warn: Context['warn'],
): void {
  const { trialValues, timeStep = 0 } = iteration;
  if (!trialValues || trialValues.length === k) return;
  const gap = Math.abs(trialValues[k] - trialValues[k - 1]);
  const doubt = Math.max(Math.abs(trialValues[k - 1] - last) / 4, 1e-9 * Math.abs(last));
  if (gap > doubt || gap * timeStep * burnIn.steps > 5) return;
  warn(
    `The level above the last state lies within about ${Math.max(gap, doubt).toPrecision(1)} of it, so the run may mix or swap ` +
      `the two. Set "states" to ${k + 1} or more.`,
    { lasting: !burnIn.grows || gap * timeStep < LEAST_PARTING },
  );
}

export function analyse(
  history: History,
  iteration: SubspaceIteration,
  { operator, which }: Target,
  options: SubspaceOptions,
  context: Context,
): Results {
  const { states: k, estimator, compressor, initiator, totalSpin } = options;
  const { warn } = context;
  const name = valueName(operator);
  const burnIn = options.burnIn ?? detectCommonBurnIn(history, k, which, estimator);
  const problem = new AveragedProblem(history, k, which, burnIn);
  const { real, imaginary } = problem.eigen;
  const values = real.map((value) => iteration.origin + value);
  const size = Math.max(...values.map(Math.abs), Math.abs(iteration.origin));
  const series = values.map((_, j) => problem.linearised(j));
  const estimates = series.map((chain, j) => estimator.estimate({ name: `${name} ${j}`, chains: [chain] }));
  const gaps = series
    .slice(1)
    .map((chain) =>
      estimator.estimate({ name: 'excitation', chains: [chain.map((value, step) => value - series[0][step])] }),
    );

  const lost = values.findIndex((_, j) => sinksIntoNoise([...problem.diagonalSeries('overlaps', j)]));
  if (lost >= 0) {
    warn(
      `The overlap of state ${lost} with the trial vectors sinks into its noise, so the results and their error bars ` +
        `cannot be trusted. Raise "keep" above ${compressor.keep}${operator.hamiltonian && initiator === 0 ? ', or set "initiator: 1"' : ''}.`,
    );
  }
  const complex = imaginary.findIndex((part, j) => Math.abs(part) > 4 * (estimates[j].error ?? 0) + 1e-9 * size);
  if (complex >= 0) {
    warn(
      `State ${complex} has an imaginary part of ${Math.abs(imaginary[complex]).toPrecision(2)}, beyond its noise, and only the real part is given. ` +
        (operator.symmetric ? 'Raise "keep".' : 'Either the matrix has a complex pair there, or "keep" is too small.'),
      { lasting: !operator.symmetric },
    );
  }
  warnOfCondition(history.conditions, warn);
  warnOfSplitLevel(iteration, values[k - 1], k, { steps: burnIn, grows: options.burnIn === undefined }, warn);
  warnOfSeries(estimates, size, warn);
  warnIfBiased(compressor, name, warn);

  // Each state is described by its projection on the trial vectors.
  const shares = values
    .map((_, j) => problem.projections.getColumnVector(j))
    .map((column) => column.div(column.norm()));
  // An eigenvector of S² gives its exact value in this mixed estimate, however impure the trial vectors are.
  const spins =
    operator.spin &&
    values.map((_, j) =>
      estimator.estimate({
        name: 'spinSquared',
        chains: [problem.diagonalSeries('spins', j)],
        denominators: [problem.diagonalSeries('overlaps', j)],
      }),
    );
  const spinSquared = spins?.map(({ mean }) => mean);
  if (totalSpin !== undefined && spinSquared?.some((each) => each > (totalSpin + 1) ** 2)) {
    warn(`A state does not have the total spin ${totalSpin}: see "spinSquared". Enlarge the "trial".`, {
      lasting: true,
    });
  }
  const levels = levelResults(operator, {
    values,
    errors: {
      values: estimates.map(({ error }) => error),
      excitations: gaps.map(({ error }) => error),
      spinSquared: spins?.map(({ error }) => error),
    },
    note: initiatorNote(initiator, 'keep'),
    spinSquared,
    vectors: shares.map((share) => combine(iteration.trial, share.to1DArray())),
  });
  const trialValues = iteration.trialValues?.slice(0, k);
  const times = estimates.flatMap(({ autocorrelationTime }) => autocorrelationTime ?? []);
  const autocorrelationTime = times.length > 0 ? Math.max(...times) : null;
  return {
    ...levels,
    conditionNumber: { value: history.conditions.slice(burnIn).reduce((a, b) => Math.max(a, b)), detail: true },
    ...(trialValues && {
      [operator.hamiltonian ? 'trialEnergy' : 'trialEigenvalue']: {
        value: trialValues,
        unit: operator.unit,
        detail: true,
      },
    }),
    ...runDetails({
      operator: options.operator,
      timeStep: iteration.timeStep,
      burnIn,
      autocorrelationTime,
      samples: history.samples,
    }),
  };
}
