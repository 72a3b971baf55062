import { defineTrial, InputError, type Trial, trialVectors } from '@ergode/kernel';
import { z } from 'zod';

export const reference = defineTrial({
  name: 'reference',
  summary: 'The one state of lowest diagonal, such as the Hartree-Fock determinant',
  provides: [trialVectors],
  options: z.strictObject({}),
  create: (): Trial => ({
    size: () => 1,
    build(operator, count, end) {
      if (count > 1) {
        throw new InputError(`The trial "reference" gives one vector, and ${count} states need ${count}.`, {
          option: 'trial',
          hint: 'Use "selected-ci".',
        });
      }
      return { count: 1, keys: operator.extremeStates(end, 1), columns: [Float64Array.of(1)] };
    },
  }),
});
