import {
  determinantIrrep,
  freezeCore,
  hartreeFockIrrep,
  referenceDeterminant,
  sectorDimension,
} from '@ergode/fermions';
import type { Fcidump } from '@ergode/formats';
import { type FermionIntegrals, InputError, type InputFile, type InputLocation } from '@ergode/kernel';

export interface SectorOptions {
  readonly file: InputFile;
  /** From 1. */
  readonly irrep?: number;
  readonly ms2?: number;
  readonly frozen: number;
}

function withSpin(integrals: FermionIntegrals, ms2: number): FermionIntegrals {
  const total = integrals.electrons.alpha + integrals.electrons.beta;
  const most = Math.min(total, 2 * integrals.orbitals - total);
  if ((total + ms2) % 2 !== 0 || Math.abs(ms2) > most) {
    throw new InputError(
      `ms2 is ${ms2}, but with ${total} electrons in ${integrals.orbitals} orbitals it must be ` +
        `an ${total % 2 === 0 ? 'even' : 'odd'} number from ${-most} to ${most}.`,
      { option: 'ms2', hint: 'ms2 is the number of alpha electrons less the number of beta, not the multiplicity.' },
    );
  }
  return { ...integrals, electrons: { alpha: (total + ms2) / 2, beta: (total - ms2) / 2 } };
}

function withFrozenCore(integrals: FermionIntegrals, frozen: number): FermionIntegrals {
  const { orbitals, electrons } = integrals;
  const most = Math.min(electrons.alpha, electrons.beta, orbitals - 1);
  if (frozen > most) {
    throw new InputError(
      `frozen is ${frozen}, but with ${electrons.alpha} alpha and ${electrons.beta} beta electrons in ${orbitals} ` +
        `orbitals it can be at most ${most}.`,
      { option: 'frozen', hint: 'It counts orbitals, not electrons.' },
    );
  }
  return freezeCore(integrals, frozen);
}

/** `irrep` is that of all the electrons. An unrestricted frozen core may carry a part of it. */
function refuseIfEmpty(integrals: FermionIntegrals, irrep: number, location: InputLocation): void {
  if (sectorDimension(integrals) > 0) return;
  const coreIrrep = irrep ^ integrals.irrep;
  const filled = [1, 2, 3, 4, 5, 6, 7, 8].filter(
    (each) => sectorDimension({ ...integrals, irrep: (each - 1) ^ coreIrrep }) > 0,
  );
  const { orbitals, electrons } = integrals;
  throw new InputError(
    `The sector is empty: no determinant of ${electrons.alpha} alpha and ${electrons.beta} beta electrons ` +
      `in these ${orbitals} orbitals has irrep ${irrep + 1}.`,
    { ...location, hint: `Set irrep to one that has determinants: ${filled.join(', ')}.` },
  );
}

/** The irrep from 0 that the option `irrep` names. */
function chosenIrrep(dump: Fcidump, chosen: number, warn: (message: string) => void): number {
  if (dump.labels === 'none' && chosen > 1) {
    throw new InputError(`The sector is empty: irrep is ${chosen}, but the file has no usable ORBSYM labels.`, {
      option: 'irrep',
      hint: ['Leave irrep out.', ...dump.warnings].join(' '),
    });
  }
  if (dump.labels === 'from-zero' && chosen > 1) {
    warn(
      `ORBSYM counts from 0, as PySCF does, so irrep ${chosen} means the label ${chosen - 1}. ` +
        "PySCF's order of irreps is not Molpro's.",
    );
  }
  return chosen - 1;
}

/** ISYM, or else the Hartree-Fock irrep. `spun` has the spin projection of the run. */
function defaultIrrep(dump: Fcidump, spun: FermionIntegrals, warn: (message: string) => void): number {
  if (dump.labels === 'none') return 0;
  const stated = dump.irrepLine !== undefined;
  const natural = hartreeFockIrrep(spun);
  const irrep = stated ? spun.irrep : natural;
  const warnOf = (other: number, finding: string): void =>
    warn(
      `The run uses ${stated ? 'ISYM =' : 'irrep'} ${irrep + 1}, but ${finding} has irrep ${other + 1}, so the run may ` +
        `miss the ground state. Set "irrep: ${other + 1}" for that symmetry, or "irrep: ${irrep + 1}" to keep this one.`,
    );
  if (irrep !== natural) {
    warnOf(natural, 'the Hartree-Fock determinant');
  } else if (!stated || spun.electrons.alpha !== dump.integrals.electrons.alpha) {
    const lowest = determinantIrrep(spun, referenceDeterminant(spun));
    if (lowest !== irrep) warnOf(lowest, 'an open-shell determinant below the closed-shell one');
  }
  return irrep;
}

/** Applies the operator's options to what the file says. */
export function chooseSector(
  dump: Fcidump,
  { file, irrep: chosen, ms2, frozen }: SectorOptions,
): { integrals: FermionIntegrals; warnings: string[] } {
  const warnings = [...dump.warnings];
  const warn = (message: string): void => void warnings.push(`${file.path}: ${message}`);
  const spun = ms2 === undefined ? dump.integrals : withSpin(dump.integrals, ms2);
  const irrep = chosen === undefined ? defaultIrrep(dump, spun, warn) : chosenIrrep(dump, chosen, warn);
  const whole = { ...spun, irrep };
  const option = chosen !== undefined ? 'irrep' : ms2 !== undefined ? 'ms2' : undefined;
  refuseIfEmpty(whole, irrep, option ? { option } : { file: file.path, line: dump.irrepLine });
  const integrals = withFrozenCore(whole, frozen);
  refuseIfEmpty(integrals, irrep, { option: 'frozen' });
  return { integrals, warnings };
}
