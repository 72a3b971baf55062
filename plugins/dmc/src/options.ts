import { formulaOption } from '@ergode/expression';
import { atomsOption } from '@ergode/formats';
import { basisOption } from '@ergode/gaussians';
import { InputError } from '@ergode/kernel';
import { ladderOption } from '@ergode/ladder';
import { projectorOptions } from '@ergode/projector';
import { z } from 'zod';
import type { FormulaProblem } from './formula/system';
import type { MolecularProblem } from './molecule/system';

export const dmcOptions = z.strictObject({
  variables: z.array(z.string()).min(1).optional().describe('The names of the coordinates, for a potential'),
  potential: formulaOption.optional().describe('A formula in the variables'),
  mass: z.number().positive().optional().describe('The kinetic energy is −Δ / (2 mass). Default: 1'),
  trial: formulaOption
    .optional()
    .describe('A formula near the wave function. It guides the walkers and fixes the nodes'),
  atoms: atomsOption.optional(),
  charge: z.int().optional().describe('Of the molecule. Default: 0'),
  multiplicity: z.int().positive().optional().describe('2S + 1. Default: 1 for an even number of electrons, or else 2'),
  basis: basisOption
    .optional()
    .describe(`For Hartree-Fock nodes, which more than two electrons need: ${basisOption.description}`),
  walkers: z.int().min(2).describe('The size of the population'),
  iterations: projectorOptions.iterations,
  burnIn: projectorOptions.burnIn,
  timeStep: z
    .number()
    .positive()
    .optional()
    .describe('Default: 0.01 · min(1, 4 / Z²), with Z the largest nuclear charge or 1'),
  estimator: projectorOptions.estimator,
  ladder: ladderOption('timeStep', 'walkers'),
});

export type DmcOptions = z.output<typeof dmcOptions>;

function refuseAny(options: DmcOptions, names: readonly (keyof DmcOptions)[], owner: string, given: string): void {
  const option = names.find((name) => options[name] !== undefined);
  if (option)
    throw new InputError(`"${option}" goes with "${owner}", not with "${given}".`, {
      option,
      hint: `Leave "${option}" out.`,
    });
}

/** Refuses options of the two kinds of problem that are mixed or missing. */
export function chooseProblem(options: DmcOptions): FormulaProblem | MolecularProblem {
  const { variables, potential, mass, trial, atoms, charge, multiplicity, basis } = options;
  const hint = 'Give "variables" and "potential" for a formula, or "atoms" for a molecule.';
  if (atoms) {
    if (variables) throw new InputError('Both "variables" and "atoms" are given.', { option: 'atoms', hint });
    refuseAny(options, ['potential', 'mass', 'trial'], 'variables', 'atoms');
    return { atoms, charge, multiplicity, basis };
  }
  if (!variables) throw new InputError('Neither "variables" nor "atoms" is given.', { hint });
  refuseAny(options, ['charge', 'multiplicity', 'basis'], 'atoms', 'variables');
  if (potential === undefined) throw new InputError('"variables" needs a "potential".', { option: 'variables', hint });
  return { variables, potential, mass, trial };
}
