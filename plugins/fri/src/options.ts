import { compression, InputError, meanEstimation, slot, sparseColumns, trialVectors } from '@ergode/kernel';
import { vectorOption } from '@ergode/projector';
import { z } from 'zod';

export const friOptions = z.strictObject({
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
  trial: z
    .union([vectorOption, slot('trial', trialVectors)])
    .optional()
    .describe('The vector to project on. Default: selected-ci for a Hamiltonian, or else ones'),
  start: vectorOption.optional().describe('The first iterate. Default: the trial vector'),
  projections: z.array(vectorOption).optional().describe('Vectors f for which to report f·v, where trial·v = 1'),
  which: z
    .enum(['dominant', 'lowest', 'highest'])
    .optional()
    .describe('The eigenvalue of a plain matrix to find. Default: dominant'),
  estimator: slot('estimator', meanEstimation).prefault('autocorrelation-time').describe('Gives the error bars'),
});

export type FriOptions = z.output<typeof friOptions>;

/** Refuses options that are each valid but do not go together. */
export function checkOptions({ operator, matrixCompressor, iterations, burnIn, timeStep, which }: FriOptions): void {
  if (burnIn !== undefined && burnIn >= iterations) {
    throw new InputError(`A burn-in of ${burnIn} leaves none of the ${iterations} iterations to average.`, {
      option: 'burnIn',
      hint: '"iterations" includes the burn-in.',
    });
  }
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
  if (operator.hamiltonian && which !== undefined && which !== 'lowest') {
    throw new InputError('For a Hamiltonian, fri finds the lowest energy.', {
      option: 'which',
      hint: 'Leave "which" out.',
    });
  }
  if (!operator.hamiltonian && (which ?? 'dominant') === 'dominant' && timeStep !== undefined) {
    throw new InputError('The dominant eigenvalue comes from powers of the matrix itself, which take no time step.', {
      option: 'timeStep',
      hint: 'Leave "timeStep" out, or set "which" to lowest or highest.',
    });
  }
}
