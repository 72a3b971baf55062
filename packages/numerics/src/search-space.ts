import { addCombination, dot, orthonormalize, overlaps, recombine } from './dense-vectors';
import { type Eigensystem, symmetricEigen } from './symmetric-eigen';

/** An orthonormal basis V, with AV and the projected matrix VᵀAV. Vectors are allocated once, when first needed. */
export class SearchSpace {
  size = 0;
  private readonly basis: Float64Array[] = [];
  private readonly images: Float64Array[] = [];
  /** The rows of the lower triangle of VᵀAV. */
  private projected: Float64Array[] = [];

  constructor(
    private readonly dimension: number,
    private readonly multiply: (x: Float64Array, out: Float64Array) => void,
  ) {}

  /** A zeroed vector to fill in before `extend`. */
  candidate(): Float64Array {
    return (this.basis[this.size] ??= new Float64Array(this.dimension)).fill(0);
  }

  /** Adds the candidate, unless the basis already spans it. */
  extend(): boolean {
    const vector = this.basis[this.size];
    if (this.size === this.dimension || !orthonormalize(vector, this.basis, this.size)) return false;
    const image = (this.images[this.size] ??= new Float64Array(this.dimension)).fill(0);
    this.multiply(vector, image);
    this.size++;
    this.projected.push(overlaps(this.basis, this.size, image));
    return true;
  }

  /** The Ritz values, and their vectors as weights on the basis. */
  diagonalize(): Eigensystem {
    return symmetricEigen(this.projectedMatrix(), this.size);
  }

  /** Makes the candidate AVw − value · Vw. */
  residual(value: number, weights: Float64Array): Float64Array {
    const residual = this.candidate();
    addCombination(residual, this.images, weights, 1);
    addCombination(residual, this.basis, weights, -value);
    return residual;
  }

  /** Shrinks the basis to orthonormal combinations of itself. */
  restart(combinations: readonly Float64Array[]): void {
    const { size } = this;
    const matrix = this.projectedMatrix();
    recombine(this.basis, combinations);
    recombine(this.images, combinations);
    this.projected = combinations.map((weights, k) => {
      const image = weights.map((_, row) => dot(matrix.subarray(row * size, (row + 1) * size), weights));
      return overlaps(combinations, k + 1, image);
    });
    this.size = combinations.length;
  }

  /** Gives combinations of the basis in the basis's own storage, which ends the space's use. */
  release(combinations: readonly Float64Array[]): Float64Array[] {
    recombine(this.basis, combinations);
    return this.basis.slice(0, combinations.length);
  }

  private projectedMatrix(): Float64Array {
    const { size } = this;
    const matrix = new Float64Array(size * size);
    this.projected.forEach((row, i) => {
      for (let j = 0; j <= i; j++) matrix[i * size + j] = matrix[j * size + i] = row[j];
    });
    return matrix;
  }
}
