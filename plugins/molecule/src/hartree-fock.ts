import { writeFcidump } from '@ergode/formats';
import { DEFAULT_CONVERGENCE, determinantIrrep, type MeanField, type Molecule } from '@ergode/gaussians';
import { defineMethod, filesService, InputError, type Method, type Results, slot } from '@ergode/kernel';
import { z } from 'zod';
import { gaussianMolecule } from './calculation';
import { countByIrrep } from './irreps';

interface State {
  results?: Results;
}

/** Drops the rounding error of a unit vector or a position, so that a zero prints as one. */
const tidy = (vector: readonly number[]): number[] => vector.map((value) => (Math.abs(value) < 1e-12 ? 0 : value));

function resultsOf({ frame, adapted }: Molecule, field: MeanField): Results {
  const { name, irrepNames } = frame.group;
  return {
    energy: { value: field.energy, unit: 'hartree' },
    pointGroup: { value: name },
    irrep: { value: irrepNames[determinantIrrep(field)] },
    dipole: { value: tidy(field.dipole), unit: 'e·bohr' },
    irreps: { value: irrepNames, table: 'irreps' },
    doublyOccupied: { value: countByIrrep(field, 2, frame.group), table: 'irreps' },
    singlyOccupied: { value: countByIrrep(field, 1, frame.group), table: 'irreps' },
    orbitalEnergies: { value: field.orbitalEnergies, unit: 'hartree', table: 'orbitals' },
    orbitalIrreps: { value: field.irreps.map((irrep) => irrepNames[irrep]), table: 'orbitals' },
    orbitalOccupations: { value: field.occupations, table: 'orbitals' },
    nuclearRepulsion: { value: field.nuclearRepulsion, unit: 'hartree', detail: true },
    basisFunctions: { value: adapted.irreps.length, detail: true },
    iterations: { value: field.iterations, detail: true },
    axes: {
      value: frame.axes.map(tidy),
      detail: true,
      note: "The x, y and z of the irreps' labels, in the input's axes.",
    },
    origin: { value: tidy(frame.origin), unit: 'bohr', detail: true },
  };
}

/** It takes one step, since the search for the lowest solution is no single sequence of iterations. */
export const hartreeFock = defineMethod({
  name: 'hartree-fock',
  summary: 'The restricted mean field of a molecule, and its integrals as an FCIDUMP file',
  options: z.strictObject({
    operator: slot('operator', gaussianMolecule).describe('The molecule'),
    tolerance: z
      .number()
      .positive()
      .default(DEFAULT_CONVERGENCE.tolerance)
      .describe('On the largest entry of the orbital gradient'),
    maxIterations: z
      .int()
      .min(1)
      .default(DEFAULT_CONVERGENCE.maxIterations)
      .describe('The most iterations for one solution'),
    write: z.string().min(1).optional().describe('An FCIDUMP file to write, with the active orbitals'),
  }),
  adjustable: () => [],
  create({ operator: { calculation }, tolerance, maxIterations, write }, context): Method<State> {
    const { molecule } = calculation;
    if (/\.((ext)?xyz|gbs|ya?ml|json)$/i.test(write ?? '')) {
      const hint = 'Give the FCIDUMP file a name such as water.fcidump.';
      throw new InputError(`"${write}" is the name of an input file, which would be overwritten.`, {
        option: 'write',
        hint,
      });
    }
    return {
      memory: calculation.memory(write !== undefined),
      init: () => ({}),
      step(state) {
        const { field, space, integrals } = calculation.solve({ tolerance, maxIterations });
        const [own, chosen] = [determinantIrrep(field), space.irrep].map(
          (irrep) => molecule.frame.group.irrepNames[irrep],
        );
        if (own !== chosen) {
          context.warn(
            `This energy is that of a determinant of irrep ${own}. "irrep: ${chosen}" applies to correlated methods and to ISYM.`,
          );
        }
        if (write !== undefined) context.service(filesService).write(write, writeFcidump(integrals()));
        state.results = resultsOf(molecule, field);
        return { energy: field.energy, iterations: field.iterations };
      },
      progress: ({ results }) => ({ done: results !== undefined, step: results ? 1 : 0, total: 1 }),
      result: ({ results = {} }) => results,
    };
  },
});
