/** B₂, B₄, …, B₁₆. */
const BERNOULLI = [1 / 6, -1 / 30, 1 / 42, -1 / 30, 5 / 66, -691 / 2730, 7 / 6, -3617 / 510];
/** From here on, Stirling's series with those terms is exact to rounding. */
const STIRLING_START = 12;
/** Below this erf comes from its series, and above it erfc from its continued fraction. */
const ERF_SWITCH = 1.5;

const isPole = (x: number): boolean => x <= 0 && Number.isInteger(x);

/** sin(πx), with no loss near the integers. */
function sinPi(x: number): number {
  const nearest = Math.round(x);
  return (nearest % 2 === 0 ? 1 : -1) * Math.sin(Math.PI * (x - nearest));
}

/** log |Γ(x)|, by recurrence up to Stirling's series. The error is about 1e-14 · max(1, |result|). */
export function logGamma(x: number): number {
  if (isPole(x) || x === Infinity) return Infinity;
  if (x < 0) return Math.log(Math.PI / Math.abs(sinPi(x))) - logGamma(1 - x);
  if (x === 1 || x === 2) return 0;
  let product = 1;
  for (; x < STIRLING_START; x++) product *= x;
  let series = 0;
  for (let k = BERNOULLI.length; k > 0; k--) series = series / (x * x) + BERNOULLI[k - 1] / (2 * k * (2 * k - 1));
  return (x - 0.5) * Math.log(x) - x + 0.5 * Math.log(2 * Math.PI) + series / x - Math.log(product);
}

/** Γ(x). Factorials are exact as far as a double holds them. */
export function gamma(x: number): number {
  if (isPole(x)) return NaN;
  if (!Number.isInteger(x) || x > 171) return (x < 0 ? Math.sign(sinPi(x)) : 1) * Math.exp(logGamma(x));
  let factorial = 1;
  for (let k = 2; k < x; k++) factorial *= k;
  return factorial;
}

/** The n-th derivative of cot(πx): a polynomial in the cotangent c, since c′ = −π (1 + c²). */
function cotangentDerivative(n: number, x: number): number {
  let polynomial = [0, 1];
  for (let k = 0; k < n; k++) {
    const next = new Array<number>(polynomial.length + 1).fill(0);
    for (let power = 1; power < polynomial.length; power++) {
      next[power - 1] -= Math.PI * power * polynomial[power];
      next[power + 1] -= Math.PI * power * polynomial[power];
    }
    polynomial = next;
  }
  const c = 1 / Math.tan(Math.PI * (x - Math.round(x)));
  return polynomial.reduceRight((sum, coefficient) => sum * c + coefficient);
}

/** The (n + 1)-th derivative of log Γ, for n from 0 (digamma) to 100. */
export function polygamma(n: number, x: number): number {
  if (!Number.isInteger(n) || n < 0 || n > 100 || isPole(x)) return NaN;
  const sign = n % 2 === 0 ? 1 : -1;
  if (x < 0) return sign * polygamma(n, 1 - x) - Math.PI * cotangentDerivative(n, x);
  const factorial = gamma(n + 1);
  let sum = 0;
  for (; x < STIRLING_START + 2 * n; x++) sum += factorial / x ** (n + 1);
  sum += (n === 0 ? -Math.log(x) : factorial / n / x ** n) + factorial / 2 / x ** (n + 1);
  // (2k + n − 1)! / ((2k)! x^(2k + n))
  let term = (factorial * (n + 1)) / 2 / x ** (n + 2);
  for (let k = 1; k <= BERNOULLI.length; k++) {
    sum += BERNOULLI[k - 1] * term;
    term *= ((2 * k + n) * (2 * k + n + 1)) / ((2 * k + 1) * (2 * k + 2) * x * x);
  }
  return -sign * sum;
}

export function erf(x: number): number {
  if (!(Math.abs(x) < ERF_SWITCH)) return Math.sign(x) * (1 - erfc(Math.abs(x)));
  // exp(x²) erf(x) = 2/√π Σ 2ᵏ x^(2k+1) / (2k + 1)!!, whose terms share one sign.
  let sum = 0;
  for (let k = 1, term = x; sum + term !== sum; term *= (2 * x * x) / (k += 2)) sum += term;
  return (2 / Math.sqrt(Math.PI)) * Math.exp(-x * x) * sum;
}

/** 1 − erf(x), accurate far into the tail. */
export function erfc(x: number): number {
  if (x < ERF_SWITCH) return 1 - erf(x);
  // √π exp(x²) erfc(x) = 1 / (x + ½ / (x + 1 / (x + …)))
  let fraction = x;
  for (let k = Math.ceil(12 + 220 / (x * x)); k > 0; k--) fraction = x + k / 2 / fraction;
  return Math.exp(-x * x) / (Math.sqrt(Math.PI) * fraction);
}

/** log(1 + eˣ), without overflow. */
export function log1pExp(x: number): number {
  return Math.max(x, 0) + Math.log1p(Math.exp(-Math.abs(x)));
}

/** 1 / (1 + e⁻ˣ). */
export function inverseLogit(x: number): number {
  const small = Math.exp(-Math.abs(x));
  return (x < 0 ? small : 1) / (1 + small);
}

/** log(p eᵃ + (1 − p) eᵇ), without overflow. */
export function logMix(p: number, a: number, b: number): number {
  const first = Math.log(p) + a;
  const second = Math.log1p(-p) + b;
  const larger = Math.max(first, second);
  return Number.isFinite(larger) ? larger + Math.log1p(Math.exp(-Math.abs(first - second))) : larger;
}
