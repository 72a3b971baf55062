import { pairIndex } from '@ergode/fermions';
import type { FermionIntegrals } from '@ergode/kernel';

export type Spin = 'alpha' | 'beta';
export const SPINS: readonly Spin[] = ['alpha', 'beta'];

/** Smaller elements are rounding noise of the program that made the integrals. */
export const NEGLIGIBLE = 1e-14;

/** Receives a move to the orbitals a and b, with its matrix element. */
export type MoveVisitor = (a: number, b: number, element: number) => void;

/**
 * The moves that the integrals allow, whatever the determinant. The sign of a move is the parity of the electrons
 * below each of its orbitals, times a part that depends only on the order of those orbitals. Elements include that part.
 */
export class Moves {
  private readonly pairs: number;

  constructor(readonly integrals: FermionIntegrals) {
    this.pairs = (integrals.orbitals * (integrals.orbitals + 1)) / 2;
  }

  /** From i < j to a < b, all of one spin: (ia|jb) − (ib|ja). */
  sameSpin(spin: Spin, i: number, j: number, visit: MoveVisitor): void {
    const { orbitals, orbitalIrreps, twoBody } = this.integrals;
    const irreps = orbitalIrreps[spin];
    const eri = twoBody[spin];
    for (let a = 0; a < orbitals; a++) {
      if (a === i || a === j) continue;
      const wanted = irreps[i] ^ irreps[j] ^ irreps[a];
      const ia = pairIndex(i, a) * this.pairs;
      const ja = pairIndex(j, a) * this.pairs;
      for (let b = a + 1; b < orbitals; b++) {
        if (irreps[b] !== wanted || b === i || b === j) continue;
        const element = eri[ia + pairIndex(j, b)] - eri[ja + pairIndex(i, b)];
        const odd = (1 + +(i < a) + +(j < a) + +(i < b) + +(j < b)) & 1;
        if (Math.abs(element) > NEGLIGIBLE) visit(a, b, odd ? -element : element);
      }
    }
  }

  /** Alpha from i to a, and beta from j to b: (ia|jb). */
  oppositeSpin(i: number, j: number, visit: MoveVisitor): void {
    const { orbitals, orbitalIrreps, twoBody } = this.integrals;
    const { alpha, beta } = orbitalIrreps;
    for (let a = 0; a < orbitals; a++) {
      if (a === i) continue;
      const wanted = alpha[i] ^ beta[j] ^ alpha[a];
      const ia = pairIndex(i, a) * this.pairs;
      for (let b = 0; b < orbitals; b++) {
        if (beta[b] !== wanted || b === j) continue;
        const element = twoBody.mixed[ia + pairIndex(j, b)];
        if (Math.abs(element) > NEGLIGIBLE) visit(a, b, i < a === j < b ? element : -element);
      }
    }
  }

  /**
   * From i to a. The element is the sum of `row` over the occupied bits: h_ia at the electron's own bit, and <iq||aq>
   * at every other bit q. The row is reused between visits.
   */
  single(spin: Spin, i: number, half: number, visit: (a: number, row: Float64Array) => void): void {
    const { orbitals, orbitalIrreps, oneBody } = this.integrals;
    const row = new Float64Array(2 * half);
    const own = spin === 'alpha' ? 0 : half;
    for (let a = 0; a < orbitals; a++) {
      if (a === i || orbitalIrreps[spin][a] !== orbitalIrreps[spin][i]) continue;
      const sign = i < a ? -1 : 1;
      for (let q = 0; q < orbitals; q++) {
        row[own + q] = sign * this.sameSpinField(spin, i, a, q);
        row[half - own + q] = sign * this.oppositeSpinField(spin, i, a, q);
      }
      row[own + i] = sign * oneBody[spin][i * orbitals + a];
      if (row.some((term) => Math.abs(term) > NEGLIGIBLE)) visit(a, row);
    }
  }

  /** (ia|qq) − (iq|qa), all of one spin. */
  sameSpinField(spin: Spin, i: number, a: number, q: number): number {
    const eri = this.integrals.twoBody[spin];
    return eri[pairIndex(i, a) * this.pairs + pairIndex(q, q)] - eri[pairIndex(i, q) * this.pairs + pairIndex(q, a)];
  }

  /** (ia|qq), with q of the other spin. */
  oppositeSpinField(spin: Spin, i: number, a: number, q: number): number {
    const [ia, qq] = [pairIndex(i, a), pairIndex(q, q)];
    return this.integrals.twoBody.mixed[spin === 'alpha' ? ia * this.pairs + qq : qq * this.pairs + ia];
  }
}
