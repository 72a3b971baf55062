import { compileFormula, type FormulaText } from '@ergode/expression';
import { InputError } from '@ergode/kernel';
import { transformCube } from '@ergode/numerics';

/** One term, coefficient · exp(iπ wave · x), of a Fourier series. */
export interface Harmonic {
  readonly wave: readonly number[];
  readonly coefficient: number;
}

/** Points along each side of the sampled cube, by its dimension. */
const SIDES = [0, 512, 128, 64];
/** Coefficients below this share of the largest value are dropped. */
const NEGLIGIBLE = 1e-11;

/** The terms but the constant, of a smooth and even formula in x, y and z with period 2. */
export function harmonicsOf(text: FormulaText, dimensions: number, option: string): Harmonic[] {
  const formula = compileFormula(text, { variables: ['x', 'y', 'z'].slice(0, dimensions), option });
  const side = SIDES[dimensions];
  const waveAt = (index: number): number[] =>
    Array.from({ length: dimensions }, (_, axis) => ((Math.floor(index / side ** axis) + side / 2) % side) - side / 2);
  const values = Float64Array.from({ length: side ** dimensions }, (_, index) => {
    const point = waveAt(index).map((step) => (2 * step) / side);
    const value = formula(Float64Array.from(point));
    if (Number.isFinite(value)) return value;
    throw new InputError(`The formula gives ${value} at (${point.join(', ')}).`, { option });
  });
  const floor = NEGLIGIBLE * values.length * values.reduce((largest, value) => Math.max(largest, Math.abs(value)), 0);
  const spectrum = transformCube(values, side);
  const harmonics: Harmonic[] = [];
  for (let index = 1; index < values.length; index++) {
    if (Math.abs(spectrum[2 * index + 1]) > floor) {
      throw new InputError('The formula must be even: the same at a point and at minus that point.', { option });
    }
    if (Math.abs(spectrum[2 * index]) <= floor) continue;
    const wave = waveAt(index);
    if (wave.some((number) => Math.abs(number) > 0.4 * side)) {
      throw new InputError(`The formula's Fourier series has not ended by the wave number ${Math.floor(0.4 * side)}.`, {
        option,
        hint: 'It must be smooth, with period 2 in each variable, as cos(pi * x) is.',
      });
    }
    harmonics.push({ wave, coefficient: spectrum[2 * index] / values.length });
  }
  return harmonics;
}

/** The terms of Σ_j external(x_j) + Σ_{j<k} pair(x_j − x_k), with the waves of all particles end to end. */
export function potentialOf(particles: number, external: readonly Harmonic[], pair: readonly Harmonic[]): Harmonic[] {
  const spread = ({ wave, coefficient }: Harmonic, j: number, k: number): Harmonic => ({
    coefficient,
    wave: Array.from({ length: particles }, (_, i) => wave.map((number) => (+(i === j) - +(i === k)) * number)).flat(),
  });
  const terms: Harmonic[] = [];
  for (let j = 0; j < particles; j++) {
    for (const term of external) terms.push(spread(term, j, -1));
    for (let k = j + 1; k < particles; k++) for (const term of pair) terms.push(spread(term, j, k));
  }
  return terms;
}
