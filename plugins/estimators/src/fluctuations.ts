import type { MeanEstimate, MeanEstimator, Results, Series } from '@ergode/kernel';
import { piecesOf } from './moments';
import { type Fault, standardise, survey } from './survey';

/** A series with an overall mean of 0 and a largest size of 1. An analysis may overwrite it, and must not keep it. */
export interface Fluctuations {
  readonly name: string;
  readonly chains: readonly Float64Array[];
  /** What 1 stands for in the units of the series. */
  readonly scale: number;
}

export interface ErrorAnalysis extends Omit<MeanEstimate, 'mean' | 'error'> {
  readonly error: number;
}

/** The relative error of a denominator beyond which a ratio is too far from linear in it. */
const NOISY_DENOMINATOR = 0.2;

/** Wraps an error analysis in what all share: ratios, and the series that have no error, whose results are `blank`. */
export function meanEstimator(blank: Results, analyse: (series: Fluctuations) => ErrorAnalysis): MeanEstimator {
  let buffer = new Float64Array(0);
  const without = (mean: number, warning: string, error: 0 | null = null): MeanEstimate => ({
    mean,
    error,
    autocorrelationTime: null,
    results: blank,
    warnings: [warning],
  });
  const faulty = (mean: number, { kind, warning, concern }: Fault): MeanEstimate => ({
    ...without(mean, warning, kind === 'constant' ? 0 : null),
    lasting: concern.lasting ? [warning] : [],
    concerns: [concern],
  });

  const ofSeries = ({ name, chains, indicator }: Series): MeanEstimate => {
    const found = survey(name, chains, { mayRest: indicator });
    if (found.fault) return faulty(found.mean, found.fault);
    const length = chains[0].length;
    if (buffer.length !== chains.length * length) buffer = new Float64Array(chains.length * length);
    const standard = piecesOf(buffer, length).map((piece, c) => standardise(chains[c], found, piece));
    return { ...analyse({ name, chains: standard, scale: found.scale }), mean: found.mean };
  };

  const ofRatio = ({ name, chains }: Series, denominators: readonly Float64Array[]): MeanEstimate => {
    const [above, below] = [survey(name, chains), survey(name, denominators, { role: 'denominator of' })];
    const ratio = above.mean / below.mean;
    const fault = ['not finite', 'short'].flatMap((kind) =>
      [above.fault, below.fault].filter((f) => f?.kind === kind),
    )[0];
    if (fault) return faulty(ratio, fault);
    if (below.mean === 0)
      return without(ratio, `The denominator of "${name}" averages to zero, so it has no error bar.`);
    const linear = { ...ofSeries({ name, chains: linearise(chains, denominators, ratio, below.mean) }), mean: ratio };
    if (!linear.error) return linear;
    const noise = ofSeries({ name, chains: denominators }).error ?? 0;
    if (noise <= NOISY_DENOMINATOR * Math.abs(below.mean)) return linear;
    const warning = `The denominator of "${name}" is barely above its own noise, so neither the ratio nor its error can be trusted.`;
    return { ...linear, warnings: [...linear.warnings, warning], concerns: undefined };
  };

  return {
    estimate(series) {
      checkShape(series);
      return series.denominators ? ofRatio(series, series.denominators) : ofSeries(series);
    },
  };
}

export function checkShape({ name, chains, denominators = chains }: Series): void {
  const ragged = [...chains, ...denominators].some((chain) => chain.length !== chains[0]?.length);
  if (ragged || denominators.length !== chains.length) throw new RangeError(`The chains of "${name}" differ in shape.`);
}

/** (a − R b) / mean(b), whose mean has the error of R = mean(a) / mean(b) to first order, covariance included. */
function linearise(
  numerators: readonly Float64Array[],
  denominators: readonly Float64Array[],
  ratio: number,
  denominator: number,
): Float64Array[] {
  const chains = numerators.map((chain, c) => chain.map((a, i) => a - ratio * denominators[c][i]));
  const proportional = chains.every((chain, c) =>
    chain.every((rest, i) => Math.abs(rest) <= 4 * Number.EPSILON * Math.abs(numerators[c][i])),
  );
  return chains.map((chain) => chain.map((rest) => (proportional ? 0 : rest / denominator)));
}

/** Noise can make any estimate of τ tiny, so none may claim more than S log₁₀ S independent draws out of S. */
export function leastTime(draws: number): number {
  return Math.min(1, 1 / Math.log10(draws));
}
