import { sectorDimension } from '@ergode/fermions';
import { type ActiveSpace, determinantIrrep, type MeanField, type Molecule } from '@ergode/gaussians';
import { InputError } from '@ergode/kernel';
import type { MoleculeOptions } from './options';

const NOBLE_GASES = [2, 10, 18, 36, 54, 86];
/** Orbital energies nearer than this belong to one shell, in hartree. */
const DEGENERATE = 1e-5;

/** The numbers of frozen and of active orbitals that the options ask for, out of `orbitals`. */
export function countOrbitals(
  options: MoleculeOptions,
  { atoms, electrons }: Molecule,
  orbitals: number,
): { frozen: number; active: number } {
  const core = atoms.numbers.reduce((sum, number) => sum + (NOBLE_GASES.findLast((gas) => gas < number) ?? 0) / 2, 0);
  const frozen = options.frozen === 'core' ? core : options.frozen;
  if (frozen > Math.min(electrons.beta, orbitals - 1)) {
    const asked = `frozen is ${options.frozen === 'core' ? `the core of ${core} orbitals` : frozen}`;
    const limit =
      frozen > electrons.beta ? `the doubly occupied orbitals number ${electrons.beta}` : 'that leaves no orbital';
    throw new InputError(`${asked}, but ${limit}.`, { option: 'frozen', hint: 'It counts orbitals, not electrons.' });
  }
  const [least, most] = [electrons.alpha - frozen, orbitals - frozen];
  const { active = most } = options;
  if (active < least || active > most) {
    throw new InputError(
      `active is ${active}, but with ${frozen} frozen it must be from ${least}, which holds the other electrons, ` +
        `to ${most}, which is every orbital left.`,
      { option: 'active' },
    );
  }
  return { frozen, active };
}

/** Freezes the lowest doubly occupied orbitals, and drops the highest empty ones. */
export function chooseActiveSpace(
  options: MoleculeOptions,
  molecule: Molecule,
  field: MeanField,
  irrep: number | undefined,
  warn: (message: string) => void,
): ActiveSpace {
  const all = [...field.occupations.keys()];
  const counts = countOrbitals(options, molecule, all.length);
  const frozen = all.filter((p) => field.occupations[p] === 2).slice(0, counts.frozen);
  const empty = all.filter((p) => field.occupations[p] === 0);
  const dropped = empty.slice(counts.frozen + counts.active - molecule.electrons.alpha);
  const active = all.filter((p) => !frozen.includes(p) && !dropped.includes(p));

  const tiedWith = (p: number | undefined): number =>
    p === undefined
      ? 0
      : active.filter((q) => Math.abs(field.orbitalEnergies[p] - field.orbitalEnergies[q]) < DEGENERATE).length;
  const warnOfCut = (option: string, value: number, whole: number): void => {
    if (whole === value) return;
    warn(
      `"${option}: ${value}" cuts through a shell of degenerate orbitals, so states that should be degenerate ` +
        `will not be. "${option}: ${whole}" leaves the shell whole.`,
    );
  };
  warnOfCut('frozen', counts.frozen, counts.frozen + tiedWith(frozen.at(-1)));
  warnOfCut('active', counts.active, counts.active - tiedWith(dropped[0]));
  return { frozen, active, irrep: irrep ?? determinantIrrep(field) };
}

/** Refuses an irrep that no determinant of the active space has. */
export function refuseEmptySector(
  { frame, electrons }: Molecule,
  field: MeanField,
  { frozen, active, irrep }: ActiveSpace,
): void {
  const labels = Uint8Array.from(active, (p) => field.irreps[p]);
  const none = new Float64Array(0);
  const sector = {
    orbitals: active.length,
    electrons: { alpha: electrons.alpha - frozen.length, beta: electrons.beta - frozen.length },
    orbitalIrreps: { alpha: labels, beta: labels },
    restricted: true,
    constant: 0,
    oneBody: { alpha: none, beta: none },
    twoBody: { alpha: none, beta: none, mixed: none },
  };
  const { irrepNames } = frame.group;
  const filled = irrepNames.filter((_, each) => sectorDimension({ ...sector, irrep: each }) > 0);
  if (filled.includes(irrepNames[irrep])) return;
  throw new InputError(
    `The sector is empty: no determinant of ${sector.electrons.alpha} alpha and ${sector.electrons.beta} beta ` +
      `electrons in the ${active.length} active orbitals has irrep ${irrepNames[irrep]}.`,
    {
      option: 'irrep',
      hint: `Use a larger basis or active space, or an irrep that has determinants: ${filled.join(', ')}.`,
    },
  );
}
