import { pairIndex } from '@ergode/fermions';
import type { FermionIntegrals } from '@ergode/kernel';

/** The indices that the file gives to the orbitals of one spin. */
type Numbering = (orbital: number) => number;

/** The shortest digits that read back to the same number. */
function line(value: number, i: number, j: number, k: number, l: number): string {
  return `${value.toExponential().padStart(24)} ${i} ${j} ${k} ${l}\n`;
}

/** One chunk for each pair pq. (pp|pp) is listed even if it is 0, so that no table looks lost. */
function* twoBodyLines(table: Float64Array, n: number, left: Numbering, right: Numbering): Generator<string> {
  const pairs = pairIndex(n, 0);
  for (let p = 0, pq = 0; p < n; p++) {
    for (let q = 0; q <= p; q++, pq++) {
      let chunk = '';
      for (let r = 0, rs = 0; r < n; r++) {
        for (let s = 0; s <= r && (left !== right || rs <= pq); s++, rs++) {
          const value = table[pq * pairs + rs];
          if (value !== 0 || (p === q && pq === rs)) chunk += line(value, left(p), left(q), right(r), right(s));
        }
      }
      if (chunk) yield chunk;
    }
  }
}

function* oneBodyLines(table: Float64Array, n: number, index: Numbering): Generator<string> {
  for (let p = 0; p < n; p++) {
    for (let q = 0; q <= p; q++) {
      if (table[p * n + q] !== 0 || p === q) yield line(table[p * n + q], index(p), index(q), 0, 0);
    }
  }
}

/**
 * The text of an FCIDUMP file that reads back to the same integrals, bit for bit. Unrestricted ones are written over
 * spin orbitals (UHF=.TRUE.), since only that layout lets the two spins have different labels.
 */
export function* writeFcidump(integrals: FermionIntegrals): Iterable<string> {
  const { orbitals: n, electrons, restricted, oneBody, twoBody, orbitalIrreps } = integrals;
  const labels = [...orbitalIrreps.alpha].flatMap((irrep, p) =>
    restricted ? [irrep + 1] : [irrep + 1, orbitalIrreps.beta[p] + 1],
  );
  yield ` &FCI NORB=${labels.length},NELEC=${electrons.alpha + electrons.beta},MS2=${electrons.alpha - electrons.beta},\n`;
  yield `  ORBSYM=${labels.join(',')},\n  ISYM=${integrals.irrep + 1},\n${restricted ? '' : '  UHF=.TRUE.,\n'} &END\n`;

  const alpha: Numbering = (p) => (restricted ? p + 1 : 2 * p + 1);
  const beta: Numbering = (p) => 2 * p + 2;
  yield* twoBodyLines(twoBody.alpha, n, alpha, alpha);
  if (!restricted) {
    yield* twoBodyLines(twoBody.beta, n, beta, beta);
    yield* twoBodyLines(twoBody.mixed, n, alpha, beta);
  }
  yield* oneBodyLines(oneBody.alpha, n, alpha);
  if (!restricted) yield* oneBodyLines(oneBody.beta, n, beta);
  yield line(integrals.constant, 0, 0, 0, 0);
}
