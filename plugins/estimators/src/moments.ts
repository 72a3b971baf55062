import { meanAbout, squaresAbout } from '@ergode/numerics';

export { meanAbout, squaresAbout };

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
