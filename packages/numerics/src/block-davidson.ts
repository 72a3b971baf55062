import type { Random } from '@ergode/kernel';
import { dot, orthonormalize, scaleVector } from './dense-vectors';
import { SearchSpace, type SearchState } from './search-space';
import type { Sliced, SlicedMatrix } from './slices';

export interface DavidsonGoal {
  /** The lowest roots to find, from 1 to the dimension. */
  readonly count: number;
  /** Further roots to follow until they are plainly above those. */
  readonly spare: number;
  /** On the 2-norm of each residual. */
  readonly tolerance: number;
  readonly maxIterations: number;
  /** At least three for each root, the spare ones included. Memory is twice this many vectors. */
  readonly maxBasis: number;
}

export interface DavidsonState extends SearchState {
  iterations: number;
  /** The Ritz values, ascending. */
  values: number[];
  /** The last known norm of each root's residual. */
  residuals: number[];
  /** The Ritz vectors, as weights on the first vectors of the basis. */
  previous: Float64Array[];
}

/** Random entries that are heaviest on low diagonals. */
export interface StartNoise {
  readonly norm: number;
  streamOf(shard: number): Random;
}

/** Ritz vectors beyond the followed ones that a restart keeps, for roots that nearly tie with the last. */
const KEPT_BEYOND = 2;
/** A spare root is settled when its residual is below this share of its gap, or this many tolerances. */
const SPARE_GAP_SHARE = 0.5;
const SPARE_TOLERANCES = 100;

/** A state with an empty basis, which may take over the storage of another. */
export function emptyDavidson(shards: SearchState['shards'] = {}): DavidsonState {
  return { projected: [], shards, iterations: 0, values: [], residuals: [], previous: [] };
}

/**
 * Block Davidson (Davidson 1975; Liu 1978) on a state that it changes in place. A restart keeps the Ritz vectors of
 * this iteration and the last, which converges almost as if there were none (GD+k: Stathopoulos and Saad 1998).
 */
export class BlockDavidson {
  readonly space: SearchSpace;

  constructor(
    private readonly matrix: SlicedMatrix,
    private readonly goal: DavidsonGoal,
    private readonly state: DavidsonState,
  ) {
    this.space = new SearchSpace(matrix, state);
  }

  /** Of the wanted roots. */
  get largestResidual(): number {
    return Math.max(...this.state.residuals.slice(0, this.goal.count));
  }

  /**
   * Adds a start vector, unless the basis spans it: noise, to which `fill` adds. Without noise the search
   * never enters a block or a symmetry that its start vectors miss.
   */
  addStart(noise: StartNoise | undefined, fill: (slice: Float64Array, first: number) => void): boolean {
    const { slices } = this.matrix;
    const vector = this.space.candidate();
    if (noise) writeNoise(this.matrix, vector, noise);
    slices.each((shard) => fill(vector[shard], slices.startOf(shard)));
    return this.space.extend();
  }

  /** One iteration. It gives true when nothing is left to add, and the basis is then the Ritz vectors alone. */
  iterate(): boolean {
    const { space, state, matrix } = this;
    const { count, spare, tolerance, maxIterations, maxBasis } = this.goal;
    const ritz = space.diagonalize();
    const roots = Array.from({ length: count + spare }, (_, root) => root);
    const bars = roots.map((root) =>
      root < count
        ? tolerance
        : Math.max(SPARE_TOLERANCES * tolerance, SPARE_GAP_SHARE * (ritz.values[root] - ritz.values[count - 1])),
    );
    const open = roots.filter((root) => (state.residuals[root] ?? Infinity) > bars[root]);
    if (space.size + open.length > maxBasis && maxBasis < matrix.slices.dimension) {
      const kept = ritz.vectors.slice(0, Math.min(roots.length + KEPT_BEYOND, maxBasis - 2 * open.length));
      const earlier = open.flatMap((root) => state.previous[root] ?? []);
      ritz.vectors = restart(space, kept, earlier);
    }

    state.iterations++;
    const size = space.size;
    const improve = (root: number): void => {
      const norm = (state.residuals[root] = space.residual(ritz.values[root], ritz.vectors[root]));
      if (norm <= bars[root] || state.iterations >= maxIterations || space.size >= maxBasis) return;
      const residual = space.vector(space.size);
      matrix.slices.each((shard) => precondition(residual[shard], matrix.diagonal[shard], ritz.values[root], norm));
      space.extend();
    };
    open.forEach(improve);
    // A converged root rests until the others are done. A lower one may have taken its place by then.
    if (space.size === size) roots.filter((root) => !open.includes(root)).forEach(improve);

    state.values = Array.from(ritz.values.subarray(0, roots.length));
    state.previous = ritz.vectors.slice(0, roots.length);
    if (space.size > size) return false;
    state.previous = restart(space, state.previous, []);
    return true;
  }
}

/**
 * r ← r / |D − value|. The absolute value gives the result a part along r, which is orthogonal to the basis.
 * Without it a diagonal matrix would give back the Ritz vector, and the search would stall.
 */
function precondition(residual: Float64Array, diagonal: Float64Array, value: number, norm: number): void {
  const floor = 0.1 * norm;
  for (let i = 0; i < residual.length; i++) residual[i] /= Math.abs(diagonal[i] - value) + floor;
}

/** Shrinks the space to two sets of weights on its basis. Returns the first, which is orthonormal, on the new basis. */
function restart(space: SearchSpace, ritz: Float64Array[], earlier: Float64Array[]): Float64Array[] {
  const kept = [...ritz];
  for (const weights of earlier) {
    const padded = new Float64Array(space.size);
    padded.set(weights);
    if (orthonormalize(padded, kept, kept.length)) kept.push(padded);
  }
  space.restart(kept);
  return ritz.map((_, k) => new Float64Array(kept.length).fill(1, k, k + 1));
}

function writeNoise({ slices, diagonal }: SlicedMatrix, vector: Sliced, { norm, streamOf }: StartNoise): void {
  const lowest = Math.min(...slices.gather(1, (shard, out, at) => (out[at] = leastOf(diagonal[shard]))));
  const width = (0.1 * slices.total((shard) => sumAbove(diagonal[shard], lowest))) / slices.dimension;
  if (!Number.isFinite(width)) throw new RangeError('The diagonal of the matrix is not finite.');
  const squared = slices.total((shard) => {
    const random = streamOf(shard);
    const [slice, elements, scale] = [vector[shard], diagonal[shard], width || 1];
    for (let i = 0; i < slice.length; i++) {
      slice[i] = (((random.uint32() | 0) + 0.5) * scale) / (elements[i] - lowest + scale);
    }
    return dot(slice, slice);
  });
  slices.each((shard) => scaleVector(vector[shard], norm / Math.sqrt(squared)));
}

function leastOf(values: Float64Array): number {
  let least = Infinity;
  for (let i = 0; i < values.length; i++) if (values[i] < least) least = values[i];
  return least;
}

function sumAbove(values: Float64Array, floor: number): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i] - floor;
  return sum;
}
