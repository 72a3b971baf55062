import { determinantIrrep, type MeanField, type PointGroup } from '@ergode/gaussians';
import { occupationInWords } from './irreps';

export function describeBroken(
  field: MeanField,
  broken: NonNullable<MeanField['brokenSymmetry']>,
  group: PointGroup,
): string {
  const [kept, other] = [field, broken].map((filling) => occupationInWords(filling, group));
  return (
    `The Hartree-Fock solution in use has the molecule's full symmetry and the energy ${field.energy.toFixed(6)}. ` +
    `One that splits a degenerate shell lies lower, at ${broken.energy.toFixed(6)}. ` +
    `Set "occupation: ${kept}" to confirm the choice${other === kept ? '' : `, or "occupation: ${other}" for the lower one`}.`
  );
}

export function describeRival(field: MeanField, { irrepNames }: PointGroup): string {
  const [{ irrep, gap }] = field.rivals;
  const [own, other] = [irrepNames[determinantIrrep(field)], irrepNames[irrep]];
  return (
    `The run uses irrep ${own}, that of the lowest Hartree-Fock solution. One of irrep ${other} is only ` +
    `${gap.toPrecision(2)} hartree higher, and correlation may make it the ground state. ` +
    `Try "irrep: ${other}" as well, or set "irrep: ${own}" to keep this one.`
  );
}
