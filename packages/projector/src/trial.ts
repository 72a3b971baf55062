import type { Context, Trial } from '@ergode/kernel';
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
