import { type Context, InputError, slot, type SparseColumns, type Trial, trialVectors } from '@ergode/kernel';
import {
  builtOnce,
  checkTrialBuilder,
  type GivenVector,
  isTrialBuilder,
  resolveVector,
  selectedTrial,
  trialMemory,
  vectorOption,
} from '@ergode/projector';
import { z } from 'zod';
import { resolveProjections } from '../projections';

export const vectorOptions = {
  trial: z
    .union([vectorOption, slot('trial', trialVectors)])
    .optional()
    .describe('The vector to project on. Default: selected-ci for a Hamiltonian, or else ones'),
  start: vectorOption.optional().describe('The first iterate. Default: the trial vector'),
  projections: z.array(vectorOption).optional().describe('Vectors f for which to report f·v, where trial·v = 1'),
};

/** The fixed vectors of a search for one eigenvalue. */
export interface Vectors {
  readonly trial: Trial | GivenVector;
  readonly start: GivenVector | undefined;
  readonly projections: readonly GivenVector[];
}

/** @param selected Whether the default trial is a selected CI. */
export function resolveVectors(
  options: z.output<z.ZodObject<typeof vectorOptions>> & { operator: SparseColumns },
  selected: boolean,
  context: Context,
): Vectors {
  const { operator } = options;
  const advised = operator.advice?.start;
  const start = options.start ? resolveVector(options.start, operator, 'start') : advised;
  if (start === 'required') {
    throw new InputError('This operator needs a "start", which picks the symmetry of the eigenvector.', {
      hint: `Name its states, as in start: { entries: [[${operator.formatState(operator.extremeStates('highest', 1))}, 1]] }.`,
    });
  }
  const projections = resolveProjections(options.projections, operator);
  if (!options.trial && advised === 'required' && start) return { trial: start, start, projections };
  const given = options.trial ?? (selected ? selectedTrial(context) : 'ones');
  if (!isTrialBuilder(given)) return { trial: resolveVector(given, operator, 'trial'), start, projections };
  checkTrialBuilder(operator);
  // A split operator differs from one time step to another, so the rungs of a ladder cannot share its trial.
  return { trial: operator.advice?.splitting ? given : builtOnce(given), start, projections };
}

/** About the bytes of the trial vector, and of the series with the transforms that the estimator takes of them. */
export function vectorsMemory(operator: SparseColumns, vectors: Vectors, iterations: number, threads: number): number {
  const { trial, projections } = vectors;
  const trialSize = trial === 'ones' ? 0 : isTrialBuilder(trial) ? trial.size(operator) : trial.count;
  return trialMemory(operator, trialSize, 1, threads) + threads * iterations * 8 * (16 + projections.length);
}
