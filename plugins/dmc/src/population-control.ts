import type { Ratio } from '@ergode/projector';
import { variance } from 'simple-statistics';

/** Weights whose logarithms vary more than this would leave a few steps to carry the whole average. */
const MOST_LOG_VARIANCE = 0.25;

export interface Reweighted {
  readonly ratio: Ratio;
  /** The steps whose growth is put back. */
  readonly window: number;
}

/**
 * Holding the total weight fixed biases the energy upwards by O(1 / walkers). Weighting each step by the growth that the
 * last `window` steps would have had removes that (Hetherington 1984). The window is cut until the weights are tame.
 * `own` is how much of a step's own growth counts: all for an energy taken at its end, half for one taken across it.
 */
export function undoPopulationControl(
  energies: number[],
  logGrowths: number[],
  window: number,
  own: number,
): Reweighted {
  const mean = logGrowths.reduce((sum, each) => sum + each, 0) / logGrowths.length;
  const sums = [0];
  logGrowths.forEach((each, step) => sums.push(sums[step] + each - mean));
  for (; ; window = Math.floor(0.8 * window)) {
    const logs = logGrowths.map((each, step) => sums[step] - sums[Math.max(0, step - window)] + own * (each - mean));
    if (window > 0 && variance(logs) > MOST_LOG_VARIANCE) continue;
    const denominators = logs.map((log) => (window > 0 ? Math.exp(log) : 1));
    const numerators = energies.map((energy, step) => energy * denominators[step]);
    return { ratio: { name: 'energy', numerators, denominators }, window };
  }
}
