import { atomsOption } from '@ergode/formats';
import { basisOption } from '@ergode/gaussians';
import { z } from 'zod';

export const moleculeOptions = z.strictObject({
  atoms: atomsOption,
  basis: basisOption,
  charge: z.int().default(0).describe('The net charge'),
  multiplicity: z
    .int()
    .min(1)
    .optional()
    .describe('2S + 1. The default is 1 for an even number of electrons, and 2 for an odd one'),
  frozen: z
    .union([z.int().min(0), z.literal('core')])
    .default(0)
    .describe(
      'The lowest orbitals, kept doubly occupied in correlated methods. "core" takes the inner noble-gas shells',
    ),
  active: z
    .int()
    .min(1)
    .optional()
    .describe('The orbitals above the frozen ones that correlated methods use. The default is all'),
  symmetry: z.boolean().default(true).describe('Whether to use the largest subgroup of D2h that the molecule has'),
  irrep: z
    .union([z.int().min(1), z.string()])
    .optional()
    .describe(
      "The irrep of the correlated states, as a label or Molpro's number. The default is the Hartree-Fock determinant's",
    ),
  occupation: z
    .record(z.string(), z.int().min(0))
    .optional()
    .describe('The doubly occupied orbitals of each irrep, core included, such as { A1: 3, B1: 1, B2: 1 }'),
});

export type MoleculeOptions = z.output<typeof moleculeOptions>;
