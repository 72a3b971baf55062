/** Plain loops over typed arrays: every draw of every variable passes through them several times. */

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

/** With the divisor count − 1. */
export function varianceOf(x: Float64Array): number {
  return squaresAbout(x, meanAbout(x)) / (x.length - 1);
}

/** Subtracts the mean in place, and gives it. */
export function centre(x: Float64Array): number {
  const mean = meanAbout(x);
  for (let i = 0; i < x.length; i++) x[i] -= mean;
  return mean;
}

/** Views of the consecutive pieces of `length` values. */
export function piecesOf(x: Float64Array, length: number): Float64Array[] {
  return Array.from({ length: Math.floor(x.length / length) }, (_, k) => x.subarray(k * length, (k + 1) * length));
}
