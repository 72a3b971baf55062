import FFT from 'fft.js';

/** Series mostly come in runs of one length, and a plan costs more than a transform. */
let plan: { readonly fft: FFT; readonly signal: Float64Array; readonly spectrum: Float64Array } | undefined;

/** γ_t = Σ_i x_i x_(i+t) / n for every lag t below n, by a zero-padded FFT. The caller subtracts the mean. */
export function autocovariance(deviations: ArrayLike<number>): Float64Array {
  const n = deviations.length;
  let size = 4;
  while (size < 2 * n) size *= 2;
  if (plan?.signal.length !== size) {
    plan = { fft: new FFT(size), signal: new Float64Array(size), spectrum: new Float64Array(2 * size) };
  }
  const { fft, signal, spectrum } = plan;
  signal.fill(0, n).set(deviations);
  fft.realTransform(spectrum, signal);
  // The power is real and even, so a second forward transform inverts the first.
  for (let k = 0; k <= size / 2; k++) {
    signal[k] = signal[(size - k) % size] = spectrum[2 * k] ** 2 + spectrum[2 * k + 1] ** 2;
  }
  fft.realTransform(spectrum, signal);
  const gamma = new Float64Array(n);
  for (let lag = 0; lag < n; lag++) gamma[lag] = spectrum[2 * lag] / (size * n);
  return gamma;
}

const LAGS_AT_ONCE = 6;
/** Direct sums up to this lag cost about as much as the FFT. */
const DIRECT_LAGS = 192;

/** Appends the next six γ_t. A window of x slides through registers, so six products need two loads. */
function appendLags(x: Float64Array, gamma: number[]): void {
  const n = x.length;
  const lag = gamma.length;
  const bulk = Math.max(0, n - lag - 5);
  let s0 = 0, s1 = 0, s2 = 0, s3 = 0, s4 = 0, s5 = 0; // prettier-ignore
  if (bulk > 0) {
    let a = x[lag], b = x[lag + 1], c = x[lag + 2], d = x[lag + 3], e = x[lag + 4]; // prettier-ignore
    for (let i = 0, ahead = lag + 5; i < bulk; i++, ahead++) {
      const here = x[i];
      const f = x[ahead];
      s0 += here * a;
      s1 += here * b;
      s2 += here * c;
      s3 += here * d;
      s4 += here * e;
      s5 += here * f;
      a = b;
      b = c;
      c = d;
      d = e;
      e = f;
    }
  }
  gamma.push(s0, s1, s2, s3, s4, s5);
  for (let t = lag; t < lag + LAGS_AT_ONCE; t++) {
    for (let i = bulk; i + t < n; i++) gamma[t] += x[i] * x[i + t];
    gamma[t] /= n;
  }
}

/** The same γ_t, found on demand: by direct sums for the few lags that most series need, and then by the FFT. */
export function lazyAutocovariance(deviations: Float64Array): (lag: number) => number {
  const direct: number[] = [];
  let all: Float64Array | undefined;
  return (lag) => {
    if (lag >= DIRECT_LAGS) return (all ??= autocovariance(deviations))[lag];
    while (lag >= direct.length) appendLags(deviations, direct);
    return direct[lag];
  };
}
