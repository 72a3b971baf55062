/** Loops over long vectors. Those over a basis take four of its vectors in each pass. */

export function dot(x: Float64Array, y: Float64Array): number {
  let even = 0;
  let odd = 0;
  let i = 0;
  for (; i + 1 < x.length; i += 2) {
    even += x[i] * y[i];
    odd += x[i + 1] * y[i + 1];
  }
  return even + odd + (i < x.length ? x[i] * y[i] : 0);
}

export function scaleVector(x: Float64Array, factor: number): void {
  for (let i = 0; i < x.length; i++) x[i] *= factor;
}

/** The products of `x` with the first `count` vectors of `basis`. */
export function overlaps(basis: readonly Float64Array[], count: number, x: Float64Array): Float64Array {
  const out = new Float64Array(count);
  let j = 0;
  for (; j + 4 <= count; j += 4) {
    const [a, b, c, d] = [basis[j], basis[j + 1], basis[j + 2], basis[j + 3]];
    let [sumA, sumB, sumC, sumD] = [0, 0, 0, 0];
    for (let i = 0; i < x.length; i++) {
      const value = x[i];
      sumA += a[i] * value;
      sumB += b[i] * value;
      sumC += c[i] * value;
      sumD += d[i] * value;
    }
    out.set([sumA, sumB, sumC, sumD], j);
  }
  for (; j < count; j++) out[j] = dot(basis[j], x);
  return out;
}

/** out += factor · Σ_j weights[j] basis[j]. */
export function addCombination(
  out: Float64Array,
  basis: readonly Float64Array[],
  weights: Float64Array,
  factor: number,
): void {
  let j = 0;
  for (; j + 4 <= weights.length; j += 4) {
    const [a, b, c, d] = [basis[j], basis[j + 1], basis[j + 2], basis[j + 3]];
    const weightA = factor * weights[j];
    const weightB = factor * weights[j + 1];
    const weightC = factor * weights[j + 2];
    const weightD = factor * weights[j + 3];
    for (let i = 0; i < out.length; i++) out[i] += weightA * a[i] + weightB * b[i] + (weightC * c[i] + weightD * d[i]);
  }
  for (; j < weights.length; j++) {
    const vector = basis[j];
    const weight = factor * weights[j];
    for (let i = 0; i < out.length; i++) out[i] += weight * vector[i];
  }
}

/** Entries of each vector that `recombine` holds in cache at a time. */
const CHUNK = 2048;
const buffers: Float64Array[] = [];

/** basis[k] ← Σ_j combinations[k][j] basis[j] for every k at once, with no second copy of the basis. */
export function recombine(basis: readonly Float64Array[], combinations: readonly Float64Array[]): void {
  const length = basis[0].length;
  while (buffers.length < combinations.length) buffers.push(new Float64Array(CHUNK));
  for (let start = 0; start < length; start += CHUNK) {
    const pieces = basis.map((vector) => vector.subarray(start, start + CHUNK));
    const sums = combinations.map((_, k) => buffers[k].subarray(0, pieces[0].length).fill(0));
    combinations.forEach((weights, k) => addCombination(sums[k], pieces, weights, 1));
    sums.forEach((sum, k) => pieces[k].set(sum));
  }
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
    addCombination(x, basis, weights, -1);
    return { left: dot(x, x), removed: dot(weights, weights) };
  });
  if (norm > 0) scaleVector(x, 1 / norm);
  return norm > 0;
}
