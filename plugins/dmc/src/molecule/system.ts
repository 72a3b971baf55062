import { type Atoms, type AtomsOption, resolveAtoms } from '@ergode/formats';
import { type BasisOption, hartreeFock, prepareMolecule, resolveBasis } from '@ergode/gaussians';
import { type Context, InputError, machineService } from '@ergode/kernel';
import { Noise } from '@ergode/numerics';
import type { System, Walk } from '../walk';
import { ElectronWalk, electronWidth } from './electron-walk';
import { GaussianOrbitals } from './gaussian-orbitals';
import { Jastrow } from './jastrow';
import { type Molecule, moleculeOf, type Orbitals } from './molecule';
import { NodelessOrbital } from './nodeless-orbital';
import { occupiedShells } from './occupied-shells';
import { optimiseJastrow } from './optimise-jastrow';

export interface MolecularProblem {
  readonly atoms: AtomsOption;
  readonly charge?: number;
  readonly multiplicity?: number;
  readonly basis?: BasisOption;
}

/** A checked molecule, and the way to its orbitals. */
interface Plan {
  readonly molecule: Molecule;
  readonly memory: number;
  orbitals(): Orbitals;
}

function nodelessPlan(atoms: Atoms, { charge = 0, multiplicity }: MolecularProblem): Plan {
  const electrons = atoms.numbers.reduce((sum, number) => sum + number) - charge;
  if (electrons < 1) throw new InputError(`A charge of ${charge} leaves no electrons.`, { option: 'charge' });
  if (electrons > 2 || (electrons === 2 && multiplicity === 3)) {
    const subject = electrons > 2 ? `${electrons} electrons` : 'two electrons in a triplet';
    throw new InputError(
      `The wave function of ${subject} has nodes, so it needs a "basis" for Hartree-Fock orbitals.`,
      {
        option: 'atoms',
        hint: 'Add "basis: cc-pvtz".',
      },
    );
  }
  if ((multiplicity ?? 3 - electrons) !== 3 - electrons) {
    const rule = electrons === 1 ? 'one electron: it must be 2' : 'two electrons: it must be 1 or 3';
    throw new InputError(`Multiplicity ${multiplicity} is impossible with ${rule}.`, { option: 'multiplicity' });
  }
  const molecule = moleculeOf(atoms, 1, electrons - 1);
  return { molecule, memory: 0, orbitals: () => new NodelessOrbital(molecule) };
}

function hartreeFockPlan(
  atoms: Atoms,
  basis: BasisOption,
  { charge, multiplicity }: MolecularProblem,
  context: Context,
): Plan {
  const input = { atoms, basis: resolveBasis(basis, atoms.numbers), charge, multiplicity };
  const prepared = prepareMolecule(input, context.service(machineService).memory);
  const molecule = moleculeOf(prepared.atoms, prepared.electrons.alpha, prepared.electrons.beta);
  return {
    molecule,
    memory: prepared.storage.bytes,
    orbitals() {
      context.status('Solving Hartree-Fock');
      const meanField = context.communicator.share(() => hartreeFock(prepared));
      return new GaussianOrbitals(molecule, occupiedShells(prepared.shells, meanField));
    },
  };
}

/** Every electron at the mean position of the nuclei. */
function centreOf({ nuclei, charges, electrons }: Molecule): Float64Array {
  const along = (axis: number): number =>
    charges.reduce((sum, _, atom) => sum + nuclei[3 * atom + axis], 0) / charges.length;
  return Float64Array.from({ length: 3 * electrons }, (_, i) => along(i % 3));
}

/** All the electrons of an atom or a molecule, with an automatic trial function. */
export function molecularSystem(problem: MolecularProblem, context: Context): System {
  const atoms = resolveAtoms(problem.atoms);
  if (atoms.cell?.periodic.includes(true)) {
    context.warn('The lattice of the XYZ file is ignored: dmc treats its atoms as one molecule in empty space.');
  }
  const { basis } = problem;
  const plan = basis === undefined ? nodelessPlan(atoms, problem) : hartreeFockPlan(atoms, basis, problem, context);
  const { molecule } = plan;
  const build = (): Walk => {
    const orbitals = plan.orbitals();
    context.status('Optimising the Jastrow factor');
    const noise = new Noise(context.random('jastrow').state);
    const coefficients = context.communicator.share(() => optimiseJastrow(molecule, orbitals, noise));
    return new ElectronWalk(molecule, orbitals, new Jastrow(molecule, coefficients));
  };
  let walk: Walk | undefined;
  return {
    centre: centreOf(molecule),
    width: electronWidth(molecule),
    guided: true,
    defaultTimeStep: 0.01 * Math.min(1, 4 / Math.max(...molecule.charges) ** 2),
    // The outermost electron sees the net charge plus one.
    relaxationTime: 1 / (1 + Math.max(0, problem.charge ?? 0)) ** 2,
    unit: 'hartree',
    memory: plan.memory,
    walk: () => (walk ??= build()),
  };
}
