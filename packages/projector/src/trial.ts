import { type Context, InputError, type SparseBlock, type SparseColumns, type Trial } from '@ergode/kernel';
import { selectStates } from './selected-ci';

export const DEFAULT_TRIAL_SIZE = 1000;

export function selectedTrial(context: Context, size: number = DEFAULT_TRIAL_SIZE): Trial {
  return {
    size: (operator) => Math.min(size, operator.dimension),
    build(operator, roots, end) {
      context.status('choosing the trial states');
      const { count, keys, columns } = selectStates(operator, context.communicator, { size, roots, end });
      return { count, keys, columns };
    },
  };
}

export function isTrialBuilder(trial: object | string): trial is Trial {
  return typeof trial === 'object' && 'build' in trial;
}

/** For the rungs of a ladder, which all ask for the same vectors. */
export function builtOnce(trial: Trial): Trial {
  let vectors: SparseBlock | undefined;
  return { size: (operator) => trial.size(operator), build: (...call) => (vectors ??= trial.build(...call)) };
}

export function checkTrialBuilder(operator: SparseColumns): void {
  if (operator.symmetric) return;
  throw new InputError('Trial vectors can be built only for a symmetric operator.', {
    option: 'trial',
    hint: 'Give vectors, or leave "trial" out.',
  });
}
