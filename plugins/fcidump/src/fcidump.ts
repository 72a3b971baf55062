import { readFcidump } from '@ergode/formats';
import { defineOperator, fermionSystem, inputFile, machineService } from '@ergode/kernel';
import { z } from 'zod';
import { chooseSector } from './sector';

/** The Hamiltonian of an FCIDUMP file in one sector of electron count, spin projection and irrep. */
export const fcidump = defineOperator({
  name: 'fcidump',
  summary: 'A Hamiltonian from a file of one- and two-electron integrals',
  provides: [fermionSystem],
  options: z.strictObject({
    file: inputFile().describe('The FCIDUMP file'),
    irrep: z
      .int()
      .min(1)
      .max(8)
      .optional()
      .describe("The state's irrep, by Molpro's number. The default is ISYM, or else the Hartree-Fock determinant's"),
    ms2: z.int().optional().describe("Alpha electrons less beta electrons. The default is the file's MS2"),
    frozen: z.int().min(0).default(0).describe('Orbitals kept doubly occupied, the lowest by Fock diagonal'),
  }),
  create(options, context) {
    const { integrals, warnings } = context.communicator.share(() => {
      context.status(`Reading ${options.file.path}`);
      return chooseSector(readFcidump(options.file, context.service(machineService).memory), options);
    });
    for (const warning of warnings) context.warn(warning);
    return { integrals: () => integrals };
  },
});
