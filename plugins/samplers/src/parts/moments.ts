import type { MetricForm } from './metric';

/** Welford's running mean and sums of products: the diagonal of those, or all of them. */
export interface Moments {
  count: number;
  readonly mean: Float64Array;
  readonly products: Float64Array;
}

export function newMoments(size: number, form: MetricForm): Moments {
  return { count: 0, mean: new Float64Array(size), products: new Float64Array(form === 'dense' ? size * size : size) };
}

export function addDraw(moments: Moments, q: Float64Array): void {
  const { mean, products } = moments;
  const n = q.length;
  const count = ++moments.count;
  for (let i = 0; i < n; i++) {
    const weighted = ((q[i] - mean[i]) * (count - 1)) / count;
    if (products.length === n) products[i] += weighted * (q[i] - mean[i]);
    else for (let j = 0; j <= i; j++) products[j * n + i] = products[i * n + j] += weighted * (q[j] - mean[j]);
  }
  for (let i = 0; i < n; i++) mean[i] += (q[i] - mean[i]) / count;
}

/** (n S + 0.005 I) / (n + 5), from n draws with covariance S. */
export function shrunkCovariance({ count, mean, products }: Moments): Float64Array {
  const stride = products.length === mean.length ? 1 : mean.length + 1;
  return products.map((sum, at) => ((count * sum) / (count - 1) + (at % stride === 0 ? 0.005 : 0)) / (count + 5));
}
