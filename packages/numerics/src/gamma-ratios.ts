import { logGamma, polygamma } from './special-functions';

/** From here on, the series below are exact to rounding. */
const SERIES_START = 12;

/** ψ(x) = d log Γ / dx. It equals `polygamma(0, x)`, and is fast enough for an inner loop. */
export function digamma(x: number): number {
  if (!(x > 0)) return polygamma(0, x);
  // Σ 1 / (x + k) as one fraction.
  let above = 0;
  let below = 1;
  for (; x < SERIES_START; x++) {
    above = above * x + below;
    below *= x;
  }
  const r = 1 / (x * x);
  const series = r * (1 / 12 - r * (1 / 120 - r * (1 / 252 - r * (1 / 240 - r * (1 / 132 - r * (691 / 32760))))));
  return Math.log(x) - 0.5 / x - series - above / below;
}

/** What Stirling's formula leaves of log Γ(x). */
function stirlingRest(x: number): number {
  const r = 1 / (x * x);
  return (1 / 12 - r * (1 / 360 - r * (1 / 1260 - r * (1 / 1680 - r * (1 / 1188 - r * (691 / 360360)))))) / x;
}

/** log Γ(x + n) − log Γ(x), which stays accurate where x is so large that the two would cancel. */
export function logRisingFactorial(x: number, n: number): number {
  if (x > 0 && x < 1e15 && n >= 0 && n <= 16 && Number.isInteger(n)) {
    let product = 1;
    for (let k = 0; k < n; k++) product *= x + k;
    return Math.log(product);
  }
  if (!(x >= SERIES_START && x + n >= SERIES_START)) return logGamma(x + n) - logGamma(x);
  return (x - 0.5) * Math.log1p(n / x) + n * (Math.log(x + n) - 1) + stirlingRest(x + n) - stirlingRest(x);
}
