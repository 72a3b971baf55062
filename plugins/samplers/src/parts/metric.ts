import { choleskyFactor, solveLower } from '@ergode/numerics';

/**
 * The covariance C = L Lᵀ of the velocity v. Samplers keep w = L⁻¹v, which is standard normal whatever C is, so
 * that the kinetic energy is ½ w·w. A diagonal metric stores only the diagonals.
 */
export interface Metric {
  readonly dense: boolean;
  readonly covariance: Float64Array;
  readonly factor: Float64Array;
}

export type MetricForm = 'diagonal' | 'dense';

export function variancesOf({ dense, covariance }: Metric): Float64Array {
  const size = Math.sqrt(covariance.length);
  return dense ? Float64Array.from({ length: size }, (_, i) => covariance[i * size + i]) : covariance;
}

/** From `size` variances or a whole matrix. A matrix that rounding has left singular keeps its diagonal. */
export function metricOf(covariance: Float64Array, size: number): Metric {
  if (covariance.length === size) return { dense: false, covariance, factor: covariance.map(Math.sqrt) };
  const factor = choleskyFactor(covariance, size);
  if (factor) return { dense: true, covariance, factor };
  return metricOf(variancesOf({ dense: true, covariance, factor: covariance }), size);
}

export function unitMetric(size: number): Metric {
  return metricOf(new Float64Array(size).fill(1), size);
}

/** out += t L w */
export function addVelocity({ dense, factor }: Metric, out: Float64Array, t: number, w: Float64Array): void {
  const n = w.length;
  if (!dense) {
    for (let i = 0; i < n; i++) out[i] += t * factor[i] * w[i];
    return;
  }
  for (let i = 0; i < n; i++) {
    let sum = 0;
    for (let k = 0; k <= i; k++) sum += factor[i * n + k] * w[k];
    out[i] += t * sum;
  }
}

/** w += t Lᵀ force, which is v += t C force. */
export function addForce({ dense, factor }: Metric, w: Float64Array, t: number, force: Float64Array): void {
  const n = w.length;
  if (!dense) {
    for (let i = 0; i < n; i++) w[i] += t * factor[i] * force[i];
    return;
  }
  for (let i = 0; i < n; i++) {
    const push = t * force[i];
    for (let k = 0; k <= i; k++) w[k] += push * factor[i * n + k];
  }
}

/** v ← L⁻¹ v */
export function whiten({ dense, factor }: Metric, v: Float64Array): void {
  if (dense) solveLower(factor, v);
  else for (let i = 0; i < v.length; i++) v[i] /= factor[i];
}

/** v ← v − 2 (v_j / C_jj) C e_j: the bounce off a wall across coordinate j that keeps the energy. */
export function bounce({ dense, covariance }: Metric, v: Float64Array, j: number): void {
  const normal = v[j];
  if (dense) {
    const n = v.length;
    const share = (2 * normal) / covariance[j * n + j];
    for (let i = 0; i < n; i++) v[i] -= share * covariance[j * n + i];
  }
  v[j] = -normal;
}
