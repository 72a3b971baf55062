import { InputError, type SparseColumns, type SpectrumEnd } from '@ergode/kernel';
import { z } from 'zod';
import { projectorOptions } from './options';
import { sectorFor, totalSpinOption } from './total-spin';

/** The options with which a deterministic method is told which eigenvalues to find. */
export const wantedLevelOptions = {
  states: z.int().positive().default(1).describe('How many eigenvalues to find. A degenerate one counts each time'),
  totalSpin: totalSpinOption,
  which: projectorOptions.which,
};

type WantedLevels = z.output<z.ZodObject<typeof wantedLevelOptions>> & { readonly operator: SparseColumns };

/** The sector to solve in, and the ends of its spectrum that may hold the wanted levels. */
export function placeLevels(
  { operator, states, totalSpin, which }: WantedLevels,
  method: string,
): { sector: SparseColumns; ends: SpectrumEnd[] } {
  if (!operator.symmetric) {
    throw new InputError(`This matrix is not symmetric, and ${method} needs a symmetric one.`, {
      option: 'operator',
      hint: 'Use "fri" or "subspace-iteration".',
    });
  }
  if (operator.hamiltonian && (which ?? 'lowest') !== 'lowest') {
    throw new InputError(`For a Hamiltonian, ${method} finds the lowest energies.`, {
      option: 'which',
      hint: 'Leave "which" out.',
    });
  }
  const sector = sectorFor(operator, states, totalSpin);
  if (operator.hamiltonian) return { sector, ends: ['lowest'] };
  if (which === 'lowest' || which === 'highest') return { sector, ends: [which] };
  // A generator's largest magnitudes are those of its grid.
  if (which === undefined && operator.advice?.splitting) return { sector, ends: ['highest'] };
  const { lowest = -1, highest = 1 } = operator.spectrum ?? {};
  return { sector, ends: lowest >= 0 ? ['highest'] : highest <= 0 ? ['lowest'] : ['highest', 'lowest'] };
}

/** The wanted levels, from as many at each end that `placeLevels` gave. */
export function mergeEnds<Level extends { readonly value: number }>([first, second]: readonly Level[][]): Level[] {
  if (!second) return first;
  let [i, j] = [0, 0];
  // Rounding must not decide between λ and −λ: the positive one comes first.
  return first.map(() =>
    Math.abs(second[j].value) > (1 + 1e-9) * Math.abs(first[i].value) ? second[j++] : first[i++],
  );
}
