import type { MeanEstimate, MeanEstimator, Results, Series } from '@ergode/kernel';
import { max, mean, min } from 'simple-statistics';

/** Chains that all vary, with an overall mean of 0 and a largest size of 1, so that no square cancels or overflows. */
export interface Fluctuations {
  readonly name: string;
  readonly chains: readonly number[][];
  /** What 1 stands for in the units of the series. */
  readonly scale: number;
}

export interface ErrorAnalysis extends Omit<MeanEstimate, 'mean' | 'error'> {
  readonly error: number;
}

/** A chain with fewer draws gives no error. */
const FEWEST_DRAWS = 6;
/** The relative error of a denominator beyond which a ratio is too far from linear in it. */
const NOISY_DENOMINATOR = 0.2;

/** Wraps an error analysis in what all share: ratios, and the series that have no error, whose results are `blank`. */
export function meanEstimator(blank: Results, analyse: (series: Fluctuations) => ErrorAnalysis): MeanEstimator {
  const estimate = (series: Series): MeanEstimate => {
    const { name, denominators } = series;
    checkShape(series);
    const numerator = meanOf(series.chains);
    const denominator = denominators ? meanOf(denominators) : 1;
    const value = numerator / denominator;
    const without = (warning: string, error: 0 | null = null): MeanEstimate => ({
      mean: value,
      error,
      autocorrelationTime: null,
      results: blank,
      warnings: [warning],
    });

    const fault = findFault(series, denominator);
    if (fault) return without(`${fault}, so it has no error bar.`);
    const chains = denominators
      ? linearise(series.chains, denominators, value, denominator)
      : series.chains.map((chain) => Array.from(chain));
    const stuck = chains.map((chain) => min(chain) === max(chain));
    if (stuck.every((still, c) => still && chains[c][0] === chains[0][0])) {
      return without(`The series "${name}" is constant, so its error is 0 and it has no autocorrelation time.`, 0);
    }
    if (stuck.includes(true)) {
      return without(
        `Chain ${stuck.indexOf(true) + 1} of "${name}" is stuck at a constant value, so the series has no error bar.`,
      );
    }

    const analysis = analyse({ name, ...standardise(chains) });
    const warnings = [...analysis.warnings];
    if (
      denominators &&
      (estimate({ name, chains: denominators }).error ?? 0) > NOISY_DENOMINATOR * Math.abs(denominator)
    ) {
      warnings.push(
        `The denominator of "${name}" is barely above its own noise, so neither the ratio nor its error can be trusted.`,
      );
    }
    return { ...analysis, mean: value, warnings };
  };
  return { estimate };
}

function checkShape({ name, chains, denominators = chains }: Series): void {
  const ragged = [...chains, ...denominators].some((chain) => chain.length !== chains[0]?.length);
  if (ragged || denominators.length !== chains.length) throw new RangeError(`The chains of "${name}" differ in shape.`);
}

/** Taken about the first draw, so that a constant series gives that constant to the last bit. */
function meanOf(chains: readonly ArrayLike<number>[]): number {
  if (!chains[0]?.length) return NaN;
  const origin = chains[0][0];
  return origin + mean(chains.map((chain) => mean(Array.from(chain).map((draw) => draw - origin))));
}

function findFault({ name, chains, denominators = [] }: Series, denominator: number): string | undefined {
  for (const [part, list] of [
    ['series', chains],
    ['denominator of', denominators],
  ] as const) {
    for (const [c, chain] of list.entries()) {
      const row = chain.findIndex((draw) => !Number.isFinite(draw));
      const place = list.length > 1 ? ` of chain ${c + 1}` : '';
      if (row >= 0) return `The ${part} "${name}" is ${chain[row]} in row ${row + 1}${place}`;
    }
  }
  const length = chains[0]?.length ?? 0;
  if (length < FEWEST_DRAWS) return `The series "${name}" is too short (${length} of at least ${FEWEST_DRAWS} steps)`;
  return denominator === 0 ? `The denominator of "${name}" averages to zero` : undefined;
}

/** (a − R b) / mean(b), whose mean has the error of R = mean(a) / mean(b) to first order, covariance included. */
function linearise(
  numerators: readonly Float64Array[],
  denominators: readonly Float64Array[],
  ratio: number,
  denominator: number,
): number[][] {
  const chains = numerators.map((chain, c) => Array.from(chain).map((a, i) => a - ratio * denominators[c][i]));
  const proportional = chains.every((chain, c) =>
    chain.every((rest, i) => Math.abs(rest) <= 4 * Number.EPSILON * Math.abs(numerators[c][i])),
  );
  return chains.map((chain) => chain.map((rest) => (proportional ? 0 : rest / denominator)));
}

function standardise(chains: number[][]): Omit<Fluctuations, 'name'> {
  const shifted = chains.map((chain) => chain.map((draw) => draw - chains[0][0]));
  const centre = mean(shifted.map(mean));
  const scale = max(shifted.map((chain) => Math.max(max(chain) - centre, centre - min(chain))));
  return { scale, chains: shifted.map((chain) => chain.map((draw) => (draw - centre) / scale)) };
}

/** Noise can make any estimate of τ tiny, so none may claim more than S log₁₀ S independent draws out of S. */
export function leastTime(draws: number): number {
  return Math.min(1, 1 / Math.log10(draws));
}
