// The shape k of a generalised Pareto distribution fitted to the largest weights. Their moments exist below 1 / k.

const LEAST_TAIL = 20;

/** How many of the largest weights to keep: a tail, and the one below it, which is its threshold. */
export function tailLength(samples: number): number {
  return Math.ceil(Math.min(samples / 5, 3 * Math.sqrt(samples))) + 1;
}

/**
 * How many of the first `samples` independent weights to keep, so that the tail of any longer run is whole. On average
 * no more than `tailLength` of them belong to it.
 */
export function tailRoom(samples: number): number {
  return 2 * tailLength(samples) + 64;
}

/** The `length` largest of both lists, ascending as `kept` is. Weights of 0 are left out. */
export function keepLargest(kept: Float64Array, logWeights: Float64Array, length: number): Float64Array {
  const least = kept.length < length ? -Infinity : kept[0];
  const entering = logWeights.filter((logWeight) => logWeight > least);
  const all = new Float64Array(kept.length + entering.length);
  all.set(kept);
  all.set(entering, kept.length);
  return all.sort().slice(-length);
}

/**
 * From ascending log weights, or undefined if they are too few or too alike to have a tail. With the survival function
 * (1 + θ z)^(−1/k), the likeliest k for a given θ is the mean of log(1 + θ z). θ is averaged over a grid, by likelihood.
 */
export function paretoShape(logWeights: Float64Array): number | undefined {
  const n = logWeights.length - 1;
  if (n < LEAST_TAIL || logWeights[n] - logWeights[0] < 1e-6) return undefined;
  const threshold = Math.exp(logWeights[0] - logWeights[n]);
  const excesses = logWeights.subarray(1).map((logWeight) => Math.exp(logWeight - logWeights[n]) - threshold);
  const shapeAt = (theta: number): number => excesses.reduce((sum, z) => sum + Math.log1p(theta * z), 0) / n;
  const points = 30 + Math.floor(Math.sqrt(n));
  const quartile = excesses[Math.floor(n / 4)];
  const grid = Array.from(
    { length: points },
    (_, j) => (Math.sqrt(points / (j + 0.5)) - 1) / (3 * quartile) - 1 / excesses[n - 1],
  );
  const logLikelihoods = grid.map((theta) => {
    const shape = shapeAt(theta);
    return n * (Math.log(theta / shape) - shape - 1);
  });
  const best = Math.max(...logLikelihoods);
  const likelihoods = logLikelihoods.map((each) => Math.exp(each - best));
  const theta = grid.reduce((sum, each, j) => sum + each * likelihoods[j], 0) / likelihoods.reduce((a, b) => a + b);
  const shape = shapeAt(theta);
  return Number.isFinite(shape) ? shape : undefined;
}
