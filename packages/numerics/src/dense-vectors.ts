// Loops over long vectors. Copying pieces into WebAssembly and using SIMD there is about three times as fast as a
// loop over the typed arrays, and leaves the vectors free of its 4 GiB limit.
import { wasmBase64 } from './generated/wasm';
import { WASM_PAGE, wasmLoader } from './wasm';

interface Loops {
  combine(pieces: number, count: number, stride: number, bytes: number, weights: number, out: number): void;
  dot(x: number, y: number, bytes: number): number;
}

/** Entries of each vector that are in the cache at a time. */
const CHUNK = 4096;
/** One cache line more, so that the pieces do not compete for the same cache sets. */
const STRIDE = CHUNK + 8;

let area: { readonly numbers: Float64Array; readonly loops: Loops } | undefined;
const instantiate = wasmLoader<Loops>(wasmBase64);

/** Room for this many pieces, and then a weight for each. */
function areaFor(pieces: number): NonNullable<typeof area> {
  const length = pieces * (STRIDE + 1);
  if (!area || area.numbers.length < length) {
    const memory = new WebAssembly.Memory({ initial: Math.ceil((16 * length) / WASM_PAGE) });
    area = { numbers: new Float64Array(memory.buffer), loops: instantiate(memory) };
  }
  return area;
}

/** Copies the chunk from `start` on into a piece, pads it with zeros, and gives its bytes. */
function loadPiece(numbers: Float64Array, piece: number, vector: Float64Array, start: number): number {
  const length = Math.min(CHUNK, vector.length - start);
  const padded = (length + 7) & ~7;
  numbers.set(length === vector.length ? vector : vector.subarray(start, start + length), piece * STRIDE);
  for (let i = length; i < padded; i++) numbers[piece * STRIDE + i] = 0;
  return 8 * padded;
}

/** The products of `x` with the first `count` vectors of `basis`. */
export function overlaps(basis: readonly Float64Array[], count: number, x: Float64Array): Float64Array {
  const { numbers, loops } = areaFor(2);
  const out = new Float64Array(count);
  for (let start = 0; start < x.length; start += CHUNK) {
    const bytes = loadPiece(numbers, 0, x, start);
    for (let j = 0; j < count; j++) {
      if (basis[j] !== x) loadPiece(numbers, 1, basis[j], start);
      out[j] += loops.dot(0, basis[j] === x ? 0 : 8 * STRIDE, bytes);
    }
  }
  return out;
}

export function dot(x: Float64Array, y: Float64Array): number {
  return overlaps([y], 1, x)[0];
}

/** outs[k] ← Σ_j combinations[k][j] vectors[j] for every k at once. The outputs may be among the vectors. */
export function combine(
  outs: readonly Float64Array[],
  vectors: readonly Float64Array[],
  combinations: readonly ArrayLike<number>[],
): void {
  const count = combinations[0].length;
  const { numbers, loops } = areaFor(count + 1);
  const [sum, weightsAt] = [count * STRIDE, (count + 1) * STRIDE];
  for (let start = 0; start < outs[0].length; start += CHUNK) {
    const length = Math.min(CHUNK, outs[0].length - start);
    let bytes = 0;
    for (let j = 0; j < count; j++) bytes = loadPiece(numbers, j, vectors[j], start);
    combinations.forEach((weights, k) => {
      numbers.set(weights, weightsAt);
      loops.combine(0, count, 8 * STRIDE, bytes, 8 * weightsAt, 8 * sum);
      outs[k].set(numbers.subarray(sum, sum + length), start);
    });
  }
}

export function scaleVector(x: Float64Array, factor: number): void {
  combine([x], [x], [[factor]]);
}

/** x −= Σ_j weights[j] basis[j]. */
export function subtractCombination(x: Float64Array, basis: readonly Float64Array[], weights: Float64Array): void {
  if (weights.length > 0) combine([x], [x, ...basis], [[1, ...weights.map((weight) => -weight)]]);
}

/**
 * Repeats Gram-Schmidt while it cancels much of a vector (Daniel, Gragg, Kaufman and Stewart 1976). `sweep` does it
 * once, and gives two squared norms. The result is the norm that is left, or 0 if the basis spans the vector.
 */
export function repeatSweeps(sweep: () => { left: number; removed: number }): number {
  let original: number | undefined;
  for (;;) {
    const { left, removed } = sweep();
    original ??= left + removed;
    if (!(left > 1e-24 * original)) return 0;
    if (left >= removed) return Math.sqrt(left);
  }
}

/** Makes `x` a unit vector orthogonal to the first `count` of an orthonormal basis, or returns false if they span it. */
export function orthonormalize(x: Float64Array, basis: readonly Float64Array[], count: number): boolean {
  const norm = repeatSweeps(() => {
    const weights = overlaps(basis, count, x);
    subtractCombination(x, basis, weights);
    return { left: dot(x, x), removed: dot(weights, weights) };
  });
  if (norm > 0) scaleVector(x, 1 / norm);
  return norm > 0;
}
