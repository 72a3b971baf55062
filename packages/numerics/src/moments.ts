// Plain loops over typed arrays: every draw of every variable passes through them several times.

/** The mean of x − origin. */
export function meanAbout(x: Float64Array, origin = 0): number {
  let sum = 0;
  for (let i = 0; i < x.length; i++) sum += x[i] - origin;
  return sum / x.length;
}

/** Σ (x − centre)². */
export function squaresAbout(x: Float64Array, centre: number): number {
  let sum = 0;
  for (let i = 0; i < x.length; i++) sum += (x[i] - centre) * (x[i] - centre);
  return sum;
}
