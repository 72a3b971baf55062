import { logGamma, polygamma } from './special-functions';

/** From here on, the series below are exact to rounding. */
const SERIES_START = 12;
const HALF_LOG_TWO_PI = 0.5 * Math.log(2 * Math.PI);

/**
 * The `…InPlace` functions take their arguments from here, and leave their value in the first element.
 * V8 puts a number on the heap to pass it to a function that it has not inlined, and this avoids that.
 */
export const gammaCell = new Float64Array(2);

/** What Stirling's formula leaves of log Γ(x). */
function stirlingRest(x: number): number {
  const r = 1 / (x * x);
  return (1 / 12 - r * (1 / 360 - r * (1 / 1260 - r * (1 / 1680 - r * (1 / 1188 - r * (691 / 360360)))))) / x;
}

export function logGammaInPlace(): void {
  let x = gammaCell[0];
  if (!(x > 0 && x < 1e300)) {
    gammaCell[0] = logGamma(x);
    return;
  }
  let product = 1;
  for (; x < SERIES_START; x++) product *= x;
  gammaCell[0] = (x - 0.5) * Math.log(x) - x + HALF_LOG_TWO_PI + stirlingRest(x) - Math.log(product);
}

export function digammaInPlace(): void {
  let x = gammaCell[0];
  if (!(x > 0)) {
    gammaCell[0] = polygamma(0, x);
    return;
  }
  // Σ 1 / (x + k) as one fraction.
  let above = 0;
  let below = 1;
  for (; x < SERIES_START; x++) {
    above = above * x + below;
    below *= x;
  }
  const r = 1 / (x * x);
  const series = r * (1 / 12 - r * (1 / 120 - r * (1 / 252 - r * (1 / 240 - r * (1 / 132 - r * (691 / 32760))))));
  gammaCell[0] = Math.log(x) - 0.5 / x - series - above / below;
}

export function logRisingFactorialInPlace(): void {
  const x = gammaCell[0];
  const n = gammaCell[1];
  if (x > 0 && x < 1e15 && n >= 0 && n <= 16 && Number.isInteger(n)) {
    let product = 1;
    for (let k = 0; k < n; k++) product *= x + k;
    gammaCell[0] = Math.log(product);
  } else if (x >= SERIES_START && x + n >= SERIES_START) {
    gammaCell[0] = (x - 0.5) * Math.log1p(n / x) + n * (Math.log(x + n) - 1) + stirlingRest(x + n) - stirlingRest(x);
  } else {
    logGammaInPlace();
    const below = gammaCell[0];
    gammaCell[0] = x + n;
    logGammaInPlace();
    gammaCell[0] -= below;
  }
}

/** ψ(x) = d log Γ / dx. It equals `polygamma(0, x)`, and is fast enough for an inner loop. */
export function digamma(x: number): number {
  gammaCell[0] = x;
  digammaInPlace();
  return gammaCell[0];
}

/** log Γ(x + n) − log Γ(x), which stays accurate where x is so large that the two would cancel. */
export function logRisingFactorial(x: number, n: number): number {
  gammaCell[0] = x;
  gammaCell[1] = n;
  logRisingFactorialInPlace();
  return gammaCell[0];
}
