import { determinantIrrep, type Occupation } from '@ergode/fermions';
import { type FermionIntegrals, InputError } from '@ergode/kernel';

/** Bits for each spin: the orbitals, rounded up to whole 32-bit words. Beta's bits follow alpha's. */
export function bitsPerSpin(integrals: FermionIntegrals): number {
  return 32 * Math.max(1, Math.ceil(integrals.orbitals / 32));
}

export function occupiedBits(occupation: Occupation, half: number): number[] {
  return [...occupation.alpha, ...occupation.beta.map((orbital) => half + orbital)];
}

export function encodeDeterminants(occupations: readonly Occupation[], half: number): Uint32Array {
  const keyWords = half / 16;
  const keys = new Uint32Array(occupations.length * keyWords);
  occupations.forEach((occupation, index) => {
    for (const bit of occupiedBits(occupation, half)) keys[index * keyWords + (bit >>> 5)] |= 1 << (bit & 31);
  });
  return keys;
}

export function decodeDeterminant(key: Uint32Array, integrals: FermionIntegrals): Occupation {
  const from = (first: number): number[] =>
    [...Array(integrals.orbitals).keys()].filter((p) => (key[(first + p) >>> 5] >>> (p & 31)) & 1);
  return { alpha: from(0), beta: from(bitsPerSpin(integrals)) };
}

/** One character for each orbital, indexed by alpha + 2 beta. */
const SYMBOLS = '0ud2';

export function formatDeterminant(key: Uint32Array, integrals: FermionIntegrals): string {
  const half = bitsPerSpin(integrals);
  const bit = (at: number): number => (key[at >>> 5] >>> (at & 31)) & 1;
  return Array.from({ length: integrals.orbitals }, (_, p) => SYMBOLS[bit(p) + 2 * bit(half + p)]).join('');
}

export function parseDeterminant(state: unknown, integrals: FermionIntegrals): Uint32Array {
  const { orbitals, electrons, irrep } = integrals;
  if (typeof state !== 'string' || state.length !== orbitals || !/^[0ud2]*$/.test(state)) {
    throw new InputError(`${JSON.stringify(state)} is not a determinant of ${orbitals} orbitals.`, {
      hint: 'Write a quoted string with one of 0, u, d and 2 for each orbital, such as "22ud00".',
    });
  }
  const holding = (spin: number): number[] => [...state].flatMap((c, p) => (SYMBOLS.indexOf(c) & spin ? [p] : []));
  const occupation = { alpha: holding(1), beta: holding(2) };
  if (occupation.alpha.length !== electrons.alpha || occupation.beta.length !== electrons.beta) {
    throw new InputError(
      `"${state}" has ${occupation.alpha.length} up and ${occupation.beta.length} down electrons, ` +
        `but the sector has ${electrons.alpha} and ${electrons.beta}.`,
    );
  }
  const found = determinantIrrep(integrals, occupation);
  if (found !== irrep) throw new InputError(`"${state}" has irrep ${found + 1}, but the sector has ${irrep + 1}.`);
  return encodeDeterminants([occupation], bitsPerSpin(integrals));
}
