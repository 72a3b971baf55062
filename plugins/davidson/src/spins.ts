import type { SpinSymmetry } from '@ergode/kernel';
import { type BlockDavidson, type Sliced, type SlicedMatrix, symmetricEigen } from '@ergode/numerics';

/** S² between converged roots. */
export interface SpinMoments {
  readonly matrix: Float64Array[];
  readonly means: number[];
  readonly variances: number[];
}

/** Measures and mends the spins of the first `count` vectors of a converged search, whose other storage it uses. */
export class RootSpins {
  private readonly space: BlockDavidson['space'];
  /** Every S(S + 1) of the sector. */
  private readonly levels: number[] = [];

  constructor(
    { space }: BlockDavidson,
    private readonly count: number,
    private readonly squared: SlicedMatrix,
    spin: SpinSymmetry,
  ) {
    this.space = space;
    for (let twice = Math.abs(spin.twiceProjection); spin.dimensionAt(twice) > 0; twice += 2) {
      this.levels.push((twice * (twice + 2)) / 4);
    }
  }

  measure(): SpinMoments {
    const { space, count, squared } = this;
    const image = space.vector(space.size);
    const moments: SpinMoments = { matrix: [], means: [], variances: [] };
    for (let root = 0; root < count; root++) {
      squared.multiply(space.vector(root), image);
      const row = space.overlapsWith(image, count);
      moments.matrix.push(row);
      moments.means.push(Math.max(0, row[root]));
      moments.variances.push(squared.slices.dot(image, image) - row[root] ** 2);
    }
    return moments;
  }

  /** Diagonalises S² among roots whose values lie within `tie` of each other. Tells whether there were any. */
  separateTies(values: readonly number[], tie: number, { matrix }: SpinMoments): boolean {
    const { space, count } = this;
    const combinations: Float64Array[] = [];
    let tied = false;
    for (let from = 0, to = 1; from < count; from = to++) {
      while (to < count && values[to] - values[to - 1] < tie) to++;
      tied ||= to - from > 1;
      const among = Float64Array.from(matrix.slice(from, to).flatMap((row) => [...row.subarray(from, to)]));
      for (const weights of symmetricEigen(among, to - from).vectors) {
        combinations.push(new Float64Array(space.size));
        combinations[combinations.length - 1].set(weights, from);
      }
    }
    if (tied) space.restart(combinations);
    return tied;
  }

  /**
   * Keeps one spin of a root, by Löwdin's projector Π (S² − s′) / (s − s′). It is the spin nearest the mean among those
   * that have a fair share of the root. The root's image is then out of date.
   */
  project(root: number, mean: number): void {
    const { space, squared, levels } = this;
    const { slices } = squared;
    const [vector, part, image] = [space.vector(root), space.vector(root, 'images'), space.vector(space.size)];
    const copy = (from: Sliced, to: Sliced): void => slices.each((shard) => to[shard].set(from[shard]));
    for (const kept of levels.toSorted((a, b) => Math.abs(a - mean) - Math.abs(b - mean))) {
      copy(vector, part);
      for (const other of levels.filter((level) => level !== kept).reverse()) {
        squared.multiply(part, image);
        slices.each((shard) => {
          const [x, y] = [part[shard], image[shard]];
          for (let i = 0; i < x.length; i++) x[i] = (y[i] - other * x[i]) / (kept - other);
        });
      }
      if (slices.dot(part, part) > 0.9 / levels.length) return copy(part, vector);
    }
  }
}
