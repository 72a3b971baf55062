// The normal distribution. The standard one has density φ, distribution function Φ and Mills' ratio M = Φ(−z) / φ(z).
import { choleskyFactor, solveLower } from './cholesky';

const ROOT_TWO_PI = Math.sqrt(2 * Math.PI);
const NODES_PER_UNIT = 16;
const TABLE_END = 8;
const TERMS = 10;

/** M = 1 / (z + 1 / (z + 2 / (z + …))). */
function millsFraction(z: number): number {
  let fraction = z;
  for (let k = Math.ceil(12 + 500 / (z * z)); k > 0; k--) fraction = z + k / fraction;
  return 1 / fraction;
}

/** M = 1 / (2φ) − Σ z^(2k+1) / (2k + 1)!!, which cancels little below 1. */
function millsSeries(z: number): number {
  let sum = 0;
  for (let k = 1, term = z; sum + term !== sum; term *= (z * z) / (k += 2)) sum += term;
  return (ROOT_TWO_PI / 2) * Math.exp((z * z) / 2) - sum;
}

/** The Taylor coefficients of M about each node, from M′ = z M − 1. */
const TAYLOR = new Float64Array((TABLE_END * NODES_PER_UNIT + 1) * TERMS);
for (let at = 0; at < TAYLOR.length; at += TERMS) {
  const z = at / TERMS / NODES_PER_UNIT;
  TAYLOR[at] = z < 1 ? millsSeries(z) : millsFraction(z);
  TAYLOR[at + 1] = z * TAYLOR[at] - 1;
  for (let k = 2; k < TERMS; k++) TAYLOR[at + k] = (z * TAYLOR[at + k - 1] + TAYLOR[at + k - 2]) / k;
}

/** M(z) for z ≥ 0. It stays representable where Φ(−z) underflows. */
export function millsRatio(z: number): number {
  if (!(z < TABLE_END)) return millsFraction(z);
  const node = (z * NODES_PER_UNIT + 0.5) | 0;
  const offset = z - node / NODES_PER_UNIT;
  let sum = 0;
  for (let k = TERMS - 1; k >= 0; k--) sum = sum * offset + TAYLOR[node * TERMS + k];
  return sum;
}

/** Φ(z). The lower tail keeps its relative accuracy, so use Φ(−z) for 1 − Φ(z). */
export function normalCdf(z: number): number {
  const tail = (millsRatio(Math.abs(z)) * Math.exp(-0.5 * z * z)) / ROOT_TWO_PI;
  return z < 0 ? tail : 1 - tail;
}

// Wichura (1988), algorithm AS 241: a numerator and then a denominator of degree 7, highest power first.
const CENTRE = Float64Array.of(
  2509.0809287301227,
  33430.57558358813,
  67265.7709270087,
  45921.95393154987,
  13731.69376550946,
  1971.5909503065513,
  133.14166789178438,
  3.3871328727963665,
  5226.495278852854,
  28729.085735721943,
  39307.89580009271,
  21213.794301586597,
  5394.196021424751,
  687.1870074920579,
  42.31333070160091,
  1.0,
);
const TAIL = Float64Array.of(
  0.0007745450142783414,
  0.022723844989269184,
  0.2417807251774506,
  1.2704582524523684,
  3.6478483247632045,
  5.769497221460691,
  4.630337846156546,
  1.4234371107496835,
  1.0507500716444169e-9,
  0.0005475938084995345,
  0.015198666563616457,
  0.14810397642748008,
  0.6897673349851,
  1.6763848301838038,
  2.053191626637759,
  1.0,
);
const FAR_TAIL = Float64Array.of(
  2.0103343992922881e-7,
  2.7115555687434876e-5,
  0.0012426609473880784,
  0.026532189526576124,
  0.29656057182850487,
  1.7848265399172913,
  5.463784911164114,
  6.657904643501103,
  2.0442631033899397e-15,
  1.421511758316446e-7,
  1.8463183175100548e-5,
  0.0007868691311456133,
  0.014875361290850615,
  0.1369298809227358,
  0.599832206555888,
  1.0,
);

function rational(coefficients: Float64Array, r: number): number {
  let numerator = 0;
  let denominator = 0;
  for (let k = 0; k < 8; k++) {
    numerator = numerator * r + coefficients[k];
    denominator = denominator * r + coefficients[k + 8];
  }
  return numerator / denominator;
}

/** The z with Φ(z) = p. It is infinite at 0 and 1, and NaN beyond them. */
export function normalQuantile(p: number): number {
  const q = p - 0.5;
  if (Math.abs(q) <= 0.425) return q * rational(CENTRE, 0.180625 - q * q);
  const r = Math.sqrt(-Math.log(q < 0 ? p : 1 - p));
  const distance = r <= 5 ? rational(TAIL, r - 1.6) : r === Infinity ? r : rational(FAR_TAIL, r - 5);
  return q < 0 ? -distance : distance;
}

/** N(mean, covariance), from the variances alone or from a whole positive definite matrix, row by row. */
export class MultivariateNormal {
  private readonly diagonal: boolean;
  /** The inverse of the covariance, stored as that was. */
  private readonly precision: Float64Array;
  private readonly logPeak: number;

  constructor(
    private readonly mean: Float64Array,
    covariance: Float64Array,
  ) {
    const n = mean.length;
    this.diagonal = covariance.length === n;
    const factor = this.diagonal ? covariance.map(Math.sqrt) : choleskyFactor(covariance, n);
    if (!factor) throw new RangeError('The covariance is not positive definite.');
    this.precision = this.diagonal ? covariance.map((variance) => 1 / variance) : inverseFromFactor(factor, n);
    this.logPeak = -mean.reduce((sum, _, i) => sum + Math.log(ROOT_TWO_PI * factor[this.diagonalPlace(i)]), 0);
  }

  /** Also writes the gradient, if given a place for it. */
  logDensity(x: Float64Array, gradient?: Float64Array): number {
    let sum = 0;
    for (let i = 0; i < x.length; i++) {
      const offset = x[i] - this.mean[i];
      const slope = -this.precision[this.diagonalPlace(i)] * offset - this.pullOfOthers(x, i);
      if (gradient) gradient[i] = slope;
      sum += slope * offset;
    }
    return this.logPeak + sum / 2;
  }

  /** Of coordinate `i`, given the others. */
  conditionalMean(x: Float64Array, i: number): number {
    return this.mean[i] - this.pullOfOthers(x, i) / this.precision[this.diagonalPlace(i)];
  }

  conditionalSd(i: number): number {
    return 1 / Math.sqrt(this.precision[this.diagonalPlace(i)]);
  }

  private diagonalPlace(i: number): number {
    return this.diagonal ? i : i * (this.mean.length + 1);
  }

  /** Σ precision[i][j] (x[j] − mean[j]) over j ≠ i. */
  private pullOfOthers(x: Float64Array, i: number): number {
    if (this.diagonal) return 0;
    const { mean, precision } = this;
    const n = mean.length;
    let sum = 0;
    for (let j = 0; j < i; j++) sum += precision[i * n + j] * (x[j] - mean[j]);
    for (let j = i + 1; j < n; j++) sum += precision[i * n + j] * (x[j] - mean[j]);
    return sum;
  }
}

/** (L Lᵀ)⁻¹, whose entries are the dot products of the columns of L⁻¹. */
function inverseFromFactor(factor: Float64Array, n: number): Float64Array {
  const columns = new Float64Array(n * n);
  const inverse = new Float64Array(n * n);
  for (let i = 0; i < n; i++) {
    columns[i * n + i] = 1;
    solveLower(factor, columns.subarray(i * n, (i + 1) * n));
    for (let j = 0; j <= i; j++) {
      let sum = 0;
      for (let k = i; k < n; k++) sum += columns[i * n + k] * columns[j * n + k];
      inverse[i * n + j] = inverse[j * n + i] = sum;
    }
  }
  return inverse;
}
