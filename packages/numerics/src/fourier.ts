import FFT from 'fft.js';

/**
 * Σ_n f_n exp(−2πi k·n / side) over a cube of real values, by rows, whose side is a power of two.
 * The real and imaginary parts alternate in the result.
 */
export function transformCube(values: Float64Array, side: number): Float64Array {
  const fft = new FFT(side);
  const cube = new Float64Array(2 * values.length);
  values.forEach((value, i) => (cube[2 * i] = value));
  const [line, spectrum] = [new Float64Array(2 * side), new Float64Array(2 * side)];
  for (let stride = 1; stride < values.length; stride *= side) {
    for (let first = 0; first < values.length; first++) {
      if (Math.floor(first / stride) % side !== 0) continue;
      const place = (i: number): number => 2 * (first + (i >> 1) * stride) + (i & 1);
      for (let i = 0; i < line.length; i++) line[i] = cube[place(i)];
      fft.transform(spectrum, line);
      for (let i = 0; i < line.length; i++) cube[place(i)] = spectrum[i];
    }
  }
  return cube;
}
