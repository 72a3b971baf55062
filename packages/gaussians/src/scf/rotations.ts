import { combine, entry, fromBasis, inBasis, largestEntry, type Matrix, product, tabulate, zeros } from '../matrix';
import { commutator, type Determinant, evaluate } from './determinant';
import type { Hamiltonian } from './hamiltonian';

/** The estimate of the Hessian's diagonal is kept above this, in hartree. */
const LEAST_CURVATURE = 0.3;

/** exp(K), by Taylor's series for a small fraction of K, and repeated squaring. */
function exponential(k: Matrix): Matrix {
  const squarings = Math.max(0, Math.ceil(Math.log2(2 * k.rows * largestEntry(k.data))));
  let term = tabulate(k.rows, k.rows, (p, q) => Number(p === q));
  let sum = term;
  for (let power = 1; largestEntry(term.data) > 1e-18; power++) {
    term = combine([1 / power / 2 ** squarings, product(term, k)]);
    sum = combine([1, sum], [1, term]);
  }
  for (let done = 0; done < squarings; done++) sum = product(sum, sum);
  return sum;
}

/**
 * The energy to second order in the rotations C → C exp(K) that keep the symmetry and change the determinant.
 * An angle is measured in units of 1 / √(the Hessian's estimated diagonal), which makes the Hessian well conditioned.
 */
export class Rotations {
  readonly gradient: Float64Array;
  /** The orbital-energy part of the Hessian's diagonal, in hartree. */
  readonly gaps: Float64Array;
  private readonly pairs: [number, number][] = [];
  private readonly units: Float64Array;

  /** The determinant should be canonical. */
  constructor(
    private readonly hamiltonian: Hamiltonian,
    private readonly determinant: Determinant,
  ) {
    const { irreps } = hamiltonian.basis;
    const { occupations, spins, focks, gradient } = determinant;
    for (const p of irreps.keys()) {
      for (const q of irreps.keys())
        if (irreps[p] === irreps[q] && occupations[p] < occupations[q]) this.pairs.push([p, q]);
    }
    this.gaps = Float64Array.from(this.pairs, ([p, q]) =>
      spins.reduce(
        (sum, n, s) => sum + (4 / spins.length) * (n[q] - n[p]) * (entry(focks[s], p, p) - entry(focks[s], q, q)),
        0,
      ),
    );
    this.units = this.gaps.map((gap) => 1 / Math.sqrt(Math.max(gap, LEAST_CURVATURE)));
    this.gradient = this.pack(combine([2, gradient]));
  }

  /** The Hessian times a step: Σ_σ [F, δD] + [[F, K] + 2 G(δD), n], where δD = [K, n]. */
  curvature(step: Float64Array): Float64Array {
    const { orbitals, spins, focks } = this.determinant;
    const k = this.unpack(step);
    const changes = spins.map((n) => commutator(k, n));
    const responses = this.hamiltonian.potentials(changes.map((change) => fromBasis(change, orbitals)));
    const terms = spins.map((n, s) => {
      const [fd, fk, response] = [product(focks[s], changes[s]), product(focks[s], k), inBasis(responses[s], orbitals)];
      const term = (p: number, q: number): number =>
        entry(fd, p, q) -
        entry(fd, q, p) +
        (n[q] - n[p]) * (entry(fk, p, q) + entry(fk, q, p) + 2 * entry(response, p, q));
      return [2 / spins.length, tabulate(k.rows, k.rows, term)] as const;
    });
    return this.pack(combine(...terms));
  }

  /** The determinant that a step leads to. */
  take(step: Float64Array): Determinant {
    const { orbitals, occupations } = this.determinant;
    return evaluate(this.hamiltonian, product(orbitals, exponential(this.unpack(step))), occupations);
  }

  private pack(matrix: Matrix): Float64Array {
    return this.units.map((unit, at) => unit * entry(matrix, ...this.pairs[at]));
  }

  private unpack(step: Float64Array): Matrix {
    const k = zeros(this.determinant.occupations.length);
    this.pairs.forEach(([p, q], at) => {
      k.data[p * k.rows + q] = this.units[at] * step[at];
      k.data[q * k.rows + p] = -this.units[at] * step[at];
    });
    return k;
  }
}
