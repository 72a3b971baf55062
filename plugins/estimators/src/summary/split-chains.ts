import { correlationsOf } from '../correlations';
import { meanAbout, squaresAbout, varianceOf } from '../moments';

// Statistics of m half-chains of length n, as R's posterior package has them. Both are null for constant values.

/** R = √((n − 1)/n + B/W). */
export function scaleReduction(halves: readonly Float64Array[]): number | null {
  const n = halves[0].length;
  const means = Float64Array.from(halves, (half) => half[0] + meanAbout(half, half[0]));
  const within = halves.reduce((sum, half, c) => sum + squaresAbout(half, means[c]), 0) / (halves.length * (n - 1));
  return within > 0 ? Math.sqrt((n - 1) / n + varianceOf(means) / within) : null;
}

/** By Geyer's initial monotone sequence of pairs P_k = ρ_2k + ρ_2k+1. It overwrites the values. */
export function effectiveSize(halves: readonly Float64Array[]): number | null {
  const [n, first] = [halves[0].length, halves[0][0]];
  if (halves.every((half) => half.every((value) => value === first))) return null;
  const { gamma, between } = correlationsOf(halves);
  const within = (gamma(0) * n) / (n - 1);
  const total = gamma(0) + between;
  const rho = (lag: number): number => (lag === 0 ? 1 : 1 - (within - gamma(lag)) / total);

  let time = -1;
  for (let lag = 0, least = Infinity; ; lag += 2) {
    const even = rho(lag);
    const pair = even + rho(lag + 1);
    if (pair > 0 && lag < n - 5) {
      least = Math.min(least, pair);
      time += 2 * least;
      continue;
    }
    // With no pair to sum, posterior takes τ = 2. The formula would give 0, and the most optimistic size of all.
    if (lag === 0) time = 2;
    else if (even > 0 || pair >= 0) time += even;
    const draws = halves.length * n;
    return draws / Math.max(time, 1 / Math.log10(draws));
  }
}
