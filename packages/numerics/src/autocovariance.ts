import FFT from 'fft.js';

/** γ_t = Σ_i x_i x_(i+t) / n for every lag t below n, by a zero-padded FFT. The caller subtracts the mean. */
export function autocovariance(deviations: ArrayLike<number>): Float64Array {
  const n = deviations.length;
  let size = 4;
  while (size < 2 * n) size *= 2;
  const fft = new FFT(size);
  const signal = new Float64Array(size);
  const spectrum = new Float64Array(2 * size);
  signal.set(deviations);
  fft.realTransform(spectrum, signal);
  // The power is real and even, so a second forward transform inverts the first.
  for (let k = 0; k <= size / 2; k++) {
    signal[k] = signal[(size - k) % size] = spectrum[2 * k] ** 2 + spectrum[2 * k + 1] ** 2;
  }
  fft.realTransform(spectrum, signal);
  return Float64Array.from({ length: n }, (_, lag) => spectrum[2 * lag] / (size * n));
}
