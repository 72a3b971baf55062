import type { DenseBasis, SparseBlock } from '@ergode/kernel';
import { type BlockDavidson, deriveRandom, type StartNoise } from '@ergode/numerics';

/**
 * Norms of the noise in a start vector. A root of a symmetry that the guess lacks shows in the residual by its share of
 * the noise times its gap, so most of the noise goes where low roots have their weight.
 */
const NOISE_AMONG_SELECTED = 0.03;
const NOISE_EVERYWHERE = 0.01;

/** It does not depend on the run's seed, so neither do the results. */
export function noiseEverywhere(label: number): StartNoise {
  return { norm: NOISE_EVERYWHERE, streamOf: (shard) => deriveRandom(0, `davidson/${label}/shard/${shard}`) };
}

/** Selected states are listed from the most extreme diagonal on, so the early ones get the most. */
function withNoise(values: Float64Array, root: number): Float64Array {
  const random = deriveRandom(0, `davidson/selected/${root}`);
  const noise = values.map((value, i) => (random.uniform() - 0.5) * (Math.abs(value) + 3 / (i + 10)));
  const scale = NOISE_AMONG_SELECTED / Math.sqrt(noise.reduce((sum, each) => sum + each * each, 0));
  return values.map((value, i) => value + scale * noise[i]);
}

/** Starts the search from the vectors of a selected CI, and from noise alone if they are fewer than the roots. */
export function addStartVectors(solver: BlockDavidson, basis: DenseBasis, guess: SparseBlock, roots: number): void {
  const indices = basis.indicesOf(guess.keys);
  for (let root = 0; solver.space.size < roots; root++) {
    const values = root < guess.columns.length ? withNoise(guess.columns[root], root) : [];
    solver.addStart(noiseEverywhere(root), (slice, first) => {
      for (let i = 0; i < values.length; i++) {
        const at = indices[i] - first;
        if (at >= 0 && at < slice.length) slice[at] += values[i];
      }
    });
  }
}
