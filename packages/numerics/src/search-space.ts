import { combine, dot, overlaps, repeatSweeps, scaleVector, subtractCombination } from './dense-vectors';
import type { Sliced, SlicedMatrix } from './slices';
import { type Eigensystem, symmetricEigen } from './symmetric-eigen';

/** An orthonormal basis V with AV and VᵀAV, as plain data. Vectors beyond its size are spare storage. */
export interface SearchState {
  /** The rows of the lower triangle of VᵀAV, one for each vector of the basis. */
  projected: Float64Array[];
  shards: Record<number, { basis: Float64Array[]; images: Float64Array[] }>;
}

/** Works on a `SearchState` in place. Every rank makes the same calls. Vectors are allocated once, when first needed. */
export class SearchSpace {
  constructor(
    readonly matrix: SlicedMatrix,
    private readonly state: SearchState,
  ) {
    matrix.slices.each((shard) => (state.shards[shard] ??= { basis: [], images: [] }));
  }

  get size(): number {
    return this.state.projected.length;
  }

  /** The storage of a vector of V, or of AV. */
  vector(index: number, of: 'basis' | 'images' = 'basis'): Sliced {
    const { slices } = this.matrix;
    return slices.own((shard) => (this.state.shards[shard][of][index] ??= slices.zeros(shard)));
  }

  /** A zeroed vector to fill in before `extend`. */
  candidate(): Sliced {
    const vector = this.vector(this.size);
    this.matrix.slices.each((shard) => vector[shard].fill(0));
    return vector;
  }

  /** The products of `x` with the first `count` vectors of the basis. */
  overlapsWith(x: Sliced, count: number = this.size): Float64Array {
    const { shards } = this.state;
    return this.matrix.slices.sum(count, (shard, out, at) =>
      out.set(overlaps(shards[shard].basis, count, x[shard]), at),
    );
  }

  /** Adds the candidate, unless the basis already spans it. */
  extend(): boolean {
    const { matrix, size, state } = this;
    const { slices } = matrix;
    if (size === slices.dimension) return false;
    const vector = this.vector(size);
    const norm = repeatSweeps(() => {
      const weights = this.overlapsWith(vector);
      const left = slices.total((shard) => {
        subtractCombination(vector[shard], state.shards[shard].basis, weights);
        return dot(vector[shard], vector[shard]);
      });
      return { left, removed: dot(weights, weights) };
    });
    if (norm === 0) return false;
    slices.each((shard) => scaleVector(vector[shard], 1 / norm));
    const image = this.vector(size, 'images');
    matrix.multiply(vector, image);
    state.projected.push(this.overlapsWith(image, size + 1));
    return true;
  }

  /** The Ritz values, and their vectors as weights on the basis. */
  diagonalize(): Eigensystem {
    return symmetricEigen(this.projectedMatrix(), this.size);
  }

  /** Makes the candidate AVw − value · Vw, and gives its norm. */
  residual(value: number, weights: Float64Array): number {
    const residual = this.vector(this.size);
    const both = Float64Array.of(...weights, ...weights.map((weight) => -value * weight));
    const squared = this.matrix.slices.total((shard) => {
      const { basis, images } = this.state.shards[shard];
      combine([residual[shard]], [...images.slice(0, weights.length), ...basis], [both]);
      return dot(residual[shard], residual[shard]);
    });
    return Math.sqrt(squared);
  }

  /** Shrinks the basis to orthonormal combinations of itself. */
  restart(combinations: readonly Float64Array[]): void {
    const { size, state } = this;
    const matrix = this.projectedMatrix();
    this.matrix.slices.each((shard) => {
      const { basis, images } = state.shards[shard];
      combine(basis, basis, combinations);
      combine(images, images, combinations);
    });
    state.projected = combinations.map((weights, k) => {
      const image = weights.map((_, row) => dot(matrix.subarray(row * size, (row + 1) * size), weights));
      return overlaps(combinations, k + 1, image);
    });
  }

  private projectedMatrix(): Float64Array {
    const { size } = this;
    const matrix = new Float64Array(size * size);
    this.state.projected.forEach((row, i) => {
      for (let j = 0; j <= i; j++) matrix[i * size + j] = matrix[j * size + i] = row[j];
    });
    return matrix;
  }
}
