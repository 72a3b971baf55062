import { resolveAtoms } from '@ergode/formats';
import {
  type ActiveSpace,
  type Convergence,
  findFrame,
  Hamiltonian,
  type MeanField,
  type Molecule,
  orbitalIntegrals,
  prepareMolecule,
  requireMemory,
  resolveBasis,
  solveScf,
  transformationBytes,
} from '@ergode/gaussians';
import { type Context, defineCapability, type FermionIntegrals, InputError, machineService } from '@ergode/kernel';
import { chooseActiveSpace, countOrbitals, refuseEmptySector } from './active-space';
import { doublyOccupied, irrepOf, requireRoom } from './irreps';
import { describeBroken, describeRival } from './other-solutions';
import type { MoleculeOptions } from './options';

/** A geometry that has a larger group to this many bohr was probably meant to have it. */
const NEARLY = 1e-3;
/** With more, the table of (pq|rs) outgrows a typed array. */
const MOST_ORBITALS = 361;

export interface Solution {
  readonly field: MeanField;
  readonly space: ActiveSpace;
  /** Transforms the integrals to the active orbitals. */
  integrals(): FermionIntegrals;
}

/** A molecule whose options have been checked. The long work waits for `solve`. */
export class Calculation {
  readonly molecule: Molecule;
  private readonly doublyOccupied?: number[];
  private readonly irrep?: number;
  private readonly active: number;

  constructor(
    private readonly options: MoleculeOptions,
    private readonly context: Context,
  ) {
    const { charge, multiplicity, symmetry, occupation, irrep } = options;
    const atoms = resolveAtoms(options.atoms);
    const basis = resolveBasis(options.basis, atoms.numbers);
    this.molecule = prepareMolecule(
      { atoms, basis, charge, multiplicity, symmetry },
      context.service(machineService).memory,
    );
    const { group } = this.molecule.frame;
    this.doublyOccupied = occupation && doublyOccupied(occupation, this.molecule);
    this.irrep = irrep === undefined ? undefined : irrepOf(irrep, group, 'irrep');
    this.active = countOrbitals(options, this.molecule, this.molecule.adapted.irreps.length).active;

    if (atoms.cell?.periodic.includes(true))
      context.warn('The atoms are taken as one molecule, and their lattice is ignored.');
    const near = symmetry ? findFrame(atoms, true, NEARLY).group : group;
    if (near.operations.length > group.operations.length) {
      context.warn(
        `The geometry is within ${NEARLY} bohr of ${near.name} symmetry but not within 1e-5, so ${group.name} is used. ` +
          'Coordinates with more digits would give the larger group, and a smaller sector.',
      );
    }
  }

  /** The peak bytes of the integrals, with or without the transformation. Refuses what cannot fit. */
  memory(transformed: boolean): number {
    const { storage } = this.molecule;
    if (!transformed) return storage.bytes;
    const bytes = storage.bytes + transformationBytes(storage.rows, this.active);
    const hint = 'Use a smaller basis, or fewer orbitals with the option active.';
    requireMemory(
      `The integrals over ${this.active} orbitals`,
      bytes,
      this.context.service(machineService).memory,
      hint,
    );
    if (this.active <= MOST_ORBITALS) return bytes;
    throw new InputError(`There are ${this.active} active orbitals, but the limit is ${MOST_ORBITALS}.`, {
      option: 'basis',
      hint,
    });
  }

  solve(convergence: Convergence): Solution {
    const { molecule, context, options } = this;
    const { group } = molecule.frame;
    context.status(`Computing the integrals of ${molecule.adapted.irreps.length} basis functions`);
    const hamiltonian = new Hamiltonian(molecule);
    const dropped = molecule.adapted.irreps.length - hamiltonian.basis.irreps.length;
    if (dropped > 0) {
      context.warn(
        `The basis is nearly linearly dependent, so there are ${dropped} fewer orbitals than basis functions.`,
      );
      requireRoom(this.doublyOccupied ?? [], hamiltonian.basis.irreps, group);
    }
    context.status('Solving the Hartree-Fock equations');
    const field = solveScf(hamiltonian, { ...convergence, doublyOccupied: this.doublyOccupied });
    if (field.brokenSymmetry && !options.occupation) context.warn(describeBroken(field, field.brokenSymmetry, group));
    const space = chooseActiveSpace(options, molecule, field, this.irrep, (message) => context.warn(message));
    refuseEmptySector(molecule, field, space);
    const integrals = (): FermionIntegrals => {
      if (field.rivals.length > 0 && this.irrep === undefined) context.warn(describeRival(field, group));
      context.status(`Transforming the integrals to ${space.active.length} orbitals`);
      return orbitalIntegrals(hamiltonian, field, space);
    };
    return { field, space, integrals };
  }
}

export interface GaussianMolecule {
  readonly calculation: Calculation;
}

export const gaussianMolecule = defineCapability<GaussianMolecule>(
  'gaussian-molecule',
  'give nuclei and a Gaussian basis set',
);
