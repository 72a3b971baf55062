import { pairIndex } from '@ergode/fermions';
import type { BySpin } from '@ergode/kernel';
import type { Namelist } from './namelist';

/** The longest typed array that Node 20 allows. */
const MAX_TABLE_LENGTH = 2 ** 32;

export interface Header {
  /** How the body tells the spins apart: not at all, by odd and even indices (UHF), or by blocks (IUHF). */
  readonly layout: 'restricted' | 'spin-orbitals' | 'blocks';
  /** NORB, the largest index in the body. */
  readonly indices: number;
  /** Spatial orbitals. */
  readonly orbitals: number;
  readonly electrons: BySpin<number>;
  /** The irrep of each index from 0 to 7, with index 1 first. Undefined without usable labels. */
  readonly irreps?: Uint8Array;
  readonly zeroBasedLabels: boolean;
}

function requiredCount(namelist: Namelist, key: string, least: number): number {
  const value = namelist.integer(key);
  if (value === undefined) throw namelist.refusal(key, `The header has no ${key}.`);
  if (value < least) throw namelist.refusal(key, `${key} is ${value}, but must be at least ${least}.`);
  return value;
}

function readElectrons(namelist: Namelist, orbitals: number): BySpin<number> {
  const total = requiredCount(namelist, 'NELEC', 0);
  const given = namelist.integer('MS2');
  const ms2 = given ?? 0;
  const key = given === undefined ? 'NELEC' : 'MS2';
  if (total > 2 * orbitals) {
    throw namelist.refusal('NELEC', `NELEC is ${total}, but at most ${2 * orbitals} electrons fit in the orbitals.`);
  }
  if ((total + ms2) % 2 !== 0) {
    throw namelist.refusal(
      key,
      `NELEC = ${total} and MS2 = ${ms2} differ in parity.`,
      'MS2 is the number of alpha electrons less the number of beta, not the multiplicity. It is 0 if absent.',
    );
  }
  const most = Math.min(total, 2 * orbitals - total);
  if (Math.abs(ms2) > most) {
    throw namelist.refusal(key, `MS2 is ${ms2}, but ${total} electrons in ${orbitals} orbitals allow at most ${most}.`);
  }
  return { alpha: (total + ms2) / 2, beta: (total - ms2) / 2 };
}

function checkSize(namelist: Namelist, orbitals: number, tables: number, memory: number): void {
  const length = pairIndex(orbitals, 0) ** 2;
  const limit = Math.min(memory, 8 * tables * MAX_TABLE_LENGTH);
  if (8 * tables * length <= limit) return;
  const gibibytes = (bytes: number): string => `${Number((bytes / 2 ** 30).toPrecision(3))} GiB`;
  throw namelist.refusal(
    'NORB',
    `NORB is too large: the integrals of ${orbitals} orbitals need ${gibibytes(8 * tables * length)} of memory, ` +
      `and the limit is ${gibibytes(limit)}.`,
    'Dump a smaller active space.',
  );
}

/** Checks the header's keys, and that the integrals will fit in `memory` bytes. */
export function readHeader(namelist: Namelist, memory: number, warn: (message: string) => void): Header {
  const useReal = 'Write the integrals over real orbitals.';
  if (namelist.integers('SYMLZ')?.some((lz) => lz !== 0)) {
    throw namelist.refusal('SYMLZ', 'SYMLZ is not zero, so the orbitals are complex.', useReal);
  }
  if (namelist.flag('TREL')) throw namelist.refusal('TREL', 'TREL is set, so the orbitals are complex.', useReal);

  const layout = namelist.flag('IUHF') ? 'blocks' : namelist.flag('UHF') ? 'spin-orbitals' : 'restricted';
  const indices = requiredCount(namelist, 'NORB', 1);
  const orbitals = layout === 'spin-orbitals' ? indices / 2 : indices;
  if (!Number.isInteger(orbitals)) {
    throw namelist.refusal('NORB', `With UHF, NORB counts spin orbitals and must be even, but it is ${indices}.`);
  }
  checkSize(namelist, orbitals, layout === 'restricted' ? 1 : 3, memory);
  const electrons = readElectrons(namelist, orbitals);

  const labels = namelist.integers('ORBSYM') ?? [];
  if (labels.length > 0 && labels.length !== indices) {
    throw namelist.refusal('ORBSYM', `ORBSYM has ${labels.length} labels, but NORB is ${indices}.`);
  }
  const zeroBasedLabels = labels.includes(0);
  // PySCF adds tens to the labels of linear molecules; the last digit is the irrep in D2h or C2v.
  const irreps = labels.map((label) => (zeroBasedLabels ? label % 10 : label - 1));
  const stray = irreps.findIndex((irrep) => irrep < 0 || irrep > 7);
  if (stray >= 0) warn(`The ORBSYM label ${labels[stray]} is no irrep of D2h or a subgroup, so no symmetry is used.`);
  const usable = labels.length > 0 && stray < 0;
  return {
    layout,
    indices,
    orbitals,
    electrons,
    zeroBasedLabels,
    irreps: usable ? Uint8Array.from(irreps) : undefined,
  };
}
