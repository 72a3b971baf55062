import { fockDiagonal, listSector, referenceDeterminant, sectorDimension } from '@ergode/fermions';
import {
  type Context,
  defineTrial,
  type FermionIntegrals,
  InputError,
  type SparseColumns,
  type Trial,
  trialVectors,
} from '@ergode/kernel';
import { REFERENCES } from '@ergode/numerics';
import { Subspace } from '@ergode/projector';
import { z } from 'zod';

const options = z.strictObject({
  electrons: z.int().positive().describe('Active electrons. The others fill the lowest orbitals'),
  orbitals: z.int().positive().describe('Active orbitals, the lowest above those'),
});

/** Orbital energies closer than this belong to one shell. */
const DEGENERATE = 1e-6;

interface ActiveSpace {
  readonly core: number[];
  readonly active: number[];
  /** Only its orbitals, electrons and irreps are meant. */
  readonly sector: FermionIntegrals;
}

function chooseSpace({ fermions }: SparseColumns, size: z.output<typeof options>, context: Context): ActiveSpace {
  const refusal = (message: string, hint?: string): InputError => new InputError(message, { option: 'trial', hint });
  if (!fermions?.restricted)
    throw refusal('An active space needs electrons in restricted orbitals.', 'Use "selected-ci".');
  const { alpha, beta } = fermions.electrons;
  const filled = (alpha + beta - size.electrons) / 2;
  if (!Number.isInteger(filled) || filled < 0 || filled > Math.min(alpha, beta)) {
    throw refusal(`${size.electrons} active electrons do not leave whole pairs, out of ${alpha} up and ${beta} down.`);
  }
  if (filled + size.orbitals > fermions.orbitals || filled + size.orbitals < Math.max(alpha, beta)) {
    throw refusal(
      `This active space can have from ${Math.max(alpha, beta) - filled} to ${fermions.orbitals - filled} orbitals, not ${size.orbitals}.`,
    );
  }
  const reference = referenceDeterminant(fermions);
  const [up, down] = [fockDiagonal(fermions, reference, 'alpha'), fockDiagonal(fermions, reference, 'beta')];
  const energies = up.map((energy, p) => (energy + down[p]) / 2);
  const order = [...energies.keys()].sort((p, q) => energies[p] - energies[q]);
  for (const cut of [filled, filled + size.orbitals]) {
    if (energies[order[cut]] - energies[order[cut - 1]] < DEGENERATE) {
      context.warn(
        'The active space cuts through a shell of degenerate orbitals, so its vectors depend on how those were chosen.',
      );
    }
  }
  const [core, active] = [order.slice(0, filled), order.slice(filled, filled + size.orbitals)];
  const irreps = Uint8Array.from(active, (p) => fermions.orbitalIrreps.alpha[p]);
  const sector = {
    ...fermions,
    orbitals: active.length,
    electrons: { alpha: alpha - filled, beta: beta - filled },
    orbitalIrreps: { alpha: irreps, beta: irreps },
  };
  return { core, active, sector };
}

function listStates(operator: SparseColumns, { core, active, sector }: ActiveSpace): Uint32Array {
  const states = listSector(sector);
  const keys = new Uint32Array(states.length * operator.keyWords);
  states.forEach(({ alpha, beta }, i) => {
    const counts = new Uint8Array(operator.fermions?.orbitals ?? 0);
    for (const p of core) counts[p] = 3;
    for (const p of alpha) counts[active[p]] += 1;
    for (const p of beta) counts[active[p]] += 2;
    keys.set(operator.parseState(Array.from(counts, (count) => '0ud2'[count]).join('')), i * operator.keyWords);
  });
  return keys;
}

/** The trial vectors of Greene et al. (2022). Orbitals are ordered by the reference determinant's Fock diagonal. */
export const activeSpace = defineTrial({
  name: 'active-space',
  summary: 'Exact eigenvectors within the orbitals around the Fermi level',
  cite: [REFERENCES.greene2022],
  provides: [trialVectors],
  options,
  create: (size, context): Trial => ({
    size(operator) {
      const states = sectorDimension(chooseSpace(operator, size, context).sector);
      if (states > 0) return states;
      throw new InputError("The active space has no determinant of the sector's irrep.", {
        option: 'trial',
        hint: 'Enlarge it.',
      });
    },
    build(operator, count, end) {
      context.status('solving the active space');
      const subspace = new Subspace(operator, context.communicator);
      subspace.add(listStates(operator, chooseSpace(operator, size, context)));
      // Spare roots keep a state of a hidden symmetry from being skipped.
      const { vectors } = subspace.solve(Math.min(subspace.count, count + 3), end, 1e-5);
      return { count: subspace.count, keys: subspace.keys, columns: vectors.slice(0, count) };
    },
  }),
});
