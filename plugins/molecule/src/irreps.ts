import type { MeanField, Molecule, PointGroup } from '@ergode/gaussians';
import { InputError } from '@ergode/kernel';

/** Cs has A′ and A″, which people type in many ways. Psi4 writes Ap and App. */
function plain(label: string): string {
  return label.toLowerCase().replace(/\s/g, '').replace(/["″”]/g, "''").replace(/[p′’]/g, "'");
}

/** The irrep, from 0, of a label in any letter case or of Molpro's number. */
export function irrepOf(given: string | number, { name, irrepNames }: PointGroup, option: string): number {
  const text = plain(String(given));
  const irrep = irrepNames.findIndex((label, index) => plain(label) === text || String(index + 1) === text);
  if (irrep >= 0) return irrep;
  const listed = irrepNames.map((label, index) => `${label} (${index + 1})`).join(', ');
  throw new InputError(`The point group in use is ${name}, which has no irrep ${JSON.stringify(given)}.`, {
    option,
    hint: `Its irreps are ${listed}. The method hartree-fock shows the axes and each orbital's irrep.`,
  });
}

/** Refuses more doubly occupied orbitals of an irrep than there are among `irreps`. */
export function requireRoom(counts: readonly number[], irreps: readonly number[], { irrepNames }: PointGroup): void {
  counts.forEach((count, irrep) => {
    const room = irreps.filter((each) => each === irrep).length;
    if (count <= room) return;
    const cause = `The occupation asks for ${count} of the ${irrepNames[irrep]} orbitals, but the basis has ${room}.`;
    throw new InputError(cause, { option: 'occupation' });
  });
}

/** The option `occupation` as a count for each irrep. */
export function doublyOccupied(given: Readonly<Record<string, number>>, molecule: Molecule): number[] {
  const { frame, electrons, adapted } = molecule;
  const counts = new Map<number, number>();
  for (const [label, count] of Object.entries(given)) {
    const irrep = irrepOf(label, frame.group, 'occupation');
    if (counts.has(irrep)) {
      throw new InputError(`The occupation names ${frame.group.irrepNames[irrep]} twice.`, { option: 'occupation' });
    }
    counts.set(irrep, count);
  }
  const list = frame.group.irrepNames.map((_, irrep) => counts.get(irrep) ?? 0);
  const total = list.reduce((sum, count) => sum + count);
  if (total !== electrons.beta) {
    throw new InputError(
      `The occupation adds up to ${total}, but ${electrons.alpha + electrons.beta} electrons with multiplicity ` +
        `${electrons.alpha - electrons.beta + 1} have ${electrons.beta} doubly occupied orbitals.`,
      {
        option: 'occupation',
        hint: 'Count orbitals, not electrons. Include the core, and leave out the singly occupied.',
      },
    );
  }
  requireRoom(list, adapted.irreps, frame.group);
  return list;
}

type Filling = Pick<MeanField, 'occupations' | 'irreps'>;

/** For each irrep, its orbitals that hold this many electrons. */
export function countByIrrep(
  { occupations, irreps }: Filling,
  electrons: number,
  { irrepNames }: PointGroup,
): number[] {
  return irrepNames.map(
    (_, irrep) => irreps.filter((each, p) => each === irrep && occupations[p] === electrons).length,
  );
}

/** The value of the option `occupation` that asks for this filling. */
export function occupationInWords(filling: Filling, group: PointGroup): string {
  const counts = countByIrrep(filling, 2, group);
  return `{ ${counts.flatMap((count, irrep) => (count > 0 ? [`${group.irrepNames[irrep]}: ${count}`] : [])).join(', ')} }`;
}
