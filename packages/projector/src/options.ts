import {
  compression,
  type Compressor,
  InputError,
  meanEstimation,
  slot,
  type SparseColumns,
  sparseColumns,
  type SpectrumEnd,
} from '@ergode/kernel';
import { z } from 'zod';

/** The options that mean the same in every projector method. Each method picks those that it takes. */
export const projectorOptions = {
  operator: slot('operator', sparseColumns).describe('The matrix or Hamiltonian'),
  compressor: slot('compressor', compression).describe('Thins the vector after each step'),
  matrixCompressor: slot('compressor', compression)
    .optional()
    .describe('Samples about "keep" off-diagonal elements in each step. Without it, whole columns are used'),
  iterations: z.int().positive().describe('Steps, the burn-in included'),
  burnIn: z
    .int()
    .nonnegative()
    .optional()
    .describe('Steps left out of the averages. Default: detected, a quarter to a half'),
  timeStep: z.number().positive().optional().describe('Default: one over the width of the spectrum'),
  initiator: z
    .number()
    .nonnegative()
    .default(0)
    .describe('Only entries this many times the mean magnitude may reach new states. 0 turns the rule off'),
  which: z
    .enum(['dominant', 'lowest', 'highest'])
    .optional()
    .describe('The eigenvalues of a plain matrix to find. Default: dominant'),
  estimator: slot('estimator', meanEstimation).prefault('autocorrelation-time').describe('Gives the error bars'),
};

/** What a resumed average may change. A ladder has already ended and analysed its earlier rungs. */
export function averagingOptions({ ladder }: { iterations: number; ladder?: unknown }): readonly string[] {
  return ladder ? [] : ['iterations', 'burnIn', 'estimator'];
}

export type Which = SpectrumEnd | 'dominant';

export function checkBurnIn({ iterations, burnIn }: { iterations: number; burnIn?: number }): void {
  if (burnIn === undefined || burnIn < iterations) return;
  throw new InputError(`A burn-in of ${burnIn} leaves none of the ${iterations} iterations to average.`, {
    option: 'burnIn',
    hint: '"iterations" includes the burn-in.',
  });
}

export function checkMatrixCompressor(options: { operator: SparseColumns; matrixCompressor?: Compressor }): void {
  const { operator, matrixCompressor } = options;
  if (matrixCompressor?.biased) {
    throw new InputError('A matrix compressor must be unbiased.', {
      option: 'matrixCompressor',
      hint: 'Use "pivotal".',
    });
  }
  if (matrixCompressor && !operator.sampler) {
    throw new InputError('This operator cannot sample its columns.', {
      option: 'matrixCompressor',
      hint: 'Leave "matrixCompressor" out.',
    });
  }
}

/** What a power iteration multiplies by, and which of its eigenvalues that finds. */
export interface Target {
  readonly operator: SparseColumns;
  readonly which: Which;
  readonly timeStep: number | undefined;
  /** The operator is (K − I) / ε for a propagator K, so the step is I + ε · operator and nothing else. */
  readonly split: boolean;
}

/** Applies the operator's defaults, and refuses a `which` or `timeStep` that does not go with it. */
export function chooseTarget(options: { operator: SparseColumns; which?: Which; timeStep?: number }): Target {
  const { operator } = options;
  const splitting = operator.advice?.splitting;
  const fixed = operator.hamiltonian ? 'lowest' : splitting && 'highest';
  if (fixed && (options.which ?? fixed) !== fixed) {
    const subject = operator.hamiltonian ? 'a Hamiltonian' : 'this operator';
    throw new InputError(`For ${subject}, the method finds the ${fixed} ${valueName(operator)}.`, {
      option: 'which',
      hint: 'Leave "which" out.',
    });
  }
  if (splitting) {
    const timeStep = options.timeStep ?? splitting.defaultTimeStep;
    return { operator: splitting.generator(timeStep), which: 'highest', timeStep, split: true };
  }
  const which = fixed ?? options.which ?? 'dominant';
  if (which === 'dominant' && options.timeStep !== undefined) {
    throw new InputError('The dominant eigenvalue comes from powers of the matrix itself, which take no time step.', {
      option: 'timeStep',
      hint: 'Leave "timeStep" out, or set "which" to lowest or highest.',
    });
  }
  return { operator, which, timeStep: options.timeStep, split: false };
}

/** The name under which an operator's eigenvalues are reported. */
export function valueName(operator: SparseColumns): string {
  return operator.hamiltonian ? 'energy' : 'eigenvalue';
}

/** What only the stochastic methods take. A deterministic one `ignores` them. */
export const STOCHASTIC_OPTIONS: readonly string[] = [
  ...['compressor', 'matrixCompressor', 'walkers', 'initiator', 'iterations', 'burnIn', 'timeStep'],
  ...['trial', 'start', 'estimator', 'ladder', 'damping', 'orthogonalizeEvery'],
];
