import { elementNames, sizeOf } from '@ergode/chains';
import { type Communicator, elementsOf, type PlotHint, type ResultElement, type Results } from '@ergode/kernel';
import { meanAbout, reblockingPlot } from '@ergode/numerics';
import { mapScalars } from './deal';
import type { Draws } from './draws';

const MOST_SCALARS = 8;
/** Of those, the places kept for the scalars with the largest R-hat. */
const WORST_SCALARS = 3;
const MOST_CHAINS = 8;
const TRACED_CHAINS = 4;
const STRETCHES = 100;
const RANK_BINS = 20;
const HISTOGRAM_BINS = 40;
/** Quantiles come from about this many draws, which spares a sort of them all. */
const SAMPLE_SIZE = 8192;
const GOLDEN_SHARE = (Math.sqrt(5) - 1) / 2;

/** A statistic of every scalar, in their order. */
function statisticOf(statistic: string, { variables }: Draws, results: Results): Partial<ResultElement>[] {
  return variables.flatMap((variable) => {
    const quantity = results[`${statistic}.${variable.name}`];
    const elements = quantity ? elementsOf('', quantity) : [];
    return Array.from({ length: sizeOf(variable) }, (_, k) => elements[k] ?? {});
  });
}

/** Those that mix worst, then the first element of each variable, then the second, and so on. */
function scalarsToPlot(draws: Draws, results: Results): number[] {
  const rhats = statisticOf('rhat', draws, results).map(({ value }) => Number(value ?? 0));
  const places = draws.variables.flatMap((variable) => Array.from({ length: sizeOf(variable) }, (_, k) => k));
  const worst = [...rhats.keys()].sort((a, b) => rhats[b] - rhats[a]).slice(0, WORST_SCALARS);
  const first = [...places.keys()].sort((a, b) => places[a] - places[b]);
  return [...new Set([...worst, ...first])].slice(0, MOST_SCALARS).sort((a, b) => a - b);
}

/** Multiples of the golden ratio pick the draws, since a fixed stride could fall in step with a chain that oscillates. */
function sortedSample(chains: readonly Float64Array[]): Float64Array {
  const { length } = chains[0];
  const total = chains.length * length;
  const sample = new Float64Array(Math.min(total, SAMPLE_SIZE));
  for (let k = 0; k < sample.length; k++) {
    const at = total === sample.length ? k : Math.floor(((k * GOLDEN_SHARE) % 1) * total);
    sample[k] = chains[Math.floor(at / length)][at % length];
  }
  return sample.filter(Number.isFinite).sort();
}

/** Long tails are cut where they would squeeze the bulk into a few bins. Whole numbers get whole bins. */
function histogram(title: string, chains: readonly Float64Array[], sorted: Float64Array): PlotHint {
  const quantile = (share: number): number => sorted[Math.round(share * (sorted.length - 1))];
  const reach = 1.5 * (quantile(0.95) - quantile(0.05)) || Infinity;
  const [low, high] = [Math.max(quantile(0), quantile(0.05) - reach), Math.min(quantile(1), quantile(0.95) + reach)];
  const whole = sorted.every(Number.isInteger);
  const width = whole ? Math.ceil((high - low + 1) / HISTOGRAM_BINS) : (high - low) / HISTOGRAM_BINS;
  const start = whole ? Math.ceil(low) - 0.5 : low;
  const counts = new Float64Array(whole ? Math.ceil((high - start) / width) : HISTOGRAM_BINS);
  let outside = 0;
  for (const chain of chains) {
    for (let i = 0; i < chain.length; i++) {
      if (!(chain[i] >= low && chain[i] <= high)) outside++;
      else counts[Math.min(counts.length - 1, Math.floor((chain[i] - start) / width))]++;
    }
  }
  const edges = Array.from({ length: counts.length + 1 }, (_, k) => start + k * width);
  const note =
    outside > 0 ? `Not shown: ${outside} of the ${chains.length * chains[0].length} draws, further out.` : undefined;
  return { type: 'histogram', title, note, y: { label: 'draws' }, edges, heights: Array.from(counts) };
}

/** A value that ties across several bins is shared evenly among them. */
function rankCounts(chain: Float64Array, cuts: Float64Array): number[] {
  const counts = new Float64Array(RANK_BINS);
  for (let i = 0; i < chain.length; i++) {
    let first = 0;
    for (let k = 0; k < cuts.length; k++) first += Number(cuts[k] < chain[i]);
    let last = first;
    while (last < cuts.length && cuts[last] === chain[i]) last++;
    for (let bin = first; bin <= last; bin++) counts[bin] += 1 / (last - first + 1);
  }
  return Array.from(counts);
}

/** Of many chains, those that are furthest from even are shown. */
function ranks(name: string, chains: readonly Float64Array[], sorted: Float64Array): PlotHint {
  const cuts = Float64Array.from(
    { length: RANK_BINS - 1 },
    (_, k) => sorted[Math.floor(((k + 1) * sorted.length) / RANK_BINS)],
  );
  const rough = chains.map((chain) => rankCounts(chain, cuts));
  // The cuts come from a sample, so the bins hold only about equal shares. Each is scaled to its exact one.
  const share = (chains.length * chains[0].length) / RANK_BINS;
  const scales = rough[0].map((_, bin) => share / (rough.reduce((sum, counts) => sum + counts[bin], 0) || 1));
  const all = rough.map((counts) => counts.map((count, bin) => Math.round(100 * count * scales[bin]) / 100));
  const unevenness = all.map((counts) => counts.reduce((sum, count) => sum + count * count, 0));
  const shown = [...all.keys()]
    .sort((a, b) => unevenness[b] - unevenness[a])
    .slice(0, MOST_CHAINS)
    .sort((a, b) => a - b);
  const note = shown.length < all.length ? `The ${shown.length} least even of ${all.length} chains.` : undefined;
  return {
    type: 'ranks',
    title: `${name}, ranks`,
    note,
    chains: shown.map((c) => c + 1),
    counts: shown.map((c) => all[c]),
  };
}

/** For draws that are in no trace.csv: the means of stretches of the first chains. */
function chainMeans(title: string, chains: readonly Float64Array[]): PlotHint {
  const size = Math.ceil(chains[0].length / STRETCHES);
  const starts = Array.from({ length: Math.floor(chains[0].length / size) }, (_, k) => k * size);
  const curves = chains.slice(0, TRACED_CHAINS).map((chain, c) => ({
    label: `chain ${c + 1}`,
    x: starts.map((start) => start + (size + 1) / 2),
    y: starts.map((start) => meanAbout(chain.subarray(start, start + size))),
  }));
  const note = size > 1 ? `Means of ${size} draws.` : undefined;
  return { type: 'curves', section: 'Traces', title, note, x: { label: 'draw' }, curves };
}

/** The draws of some scalars alone. */
function narrowed(draws: Draws, scalars: readonly number[], names: readonly string[]): Draws {
  const own = Object.entries(draws.own).map(([chain, rows]) => {
    const kept = new Float64Array(draws.length * scalars.length);
    for (let row = 0; row < draws.length; row++) {
      for (let k = 0; k < scalars.length; k++) kept[row * scalars.length + k] = rows[row * names.length + scalars[k]];
    }
    return [chain, kept] as const;
  });
  return { ...draws, variables: scalars.map((k) => ({ name: names[k], shape: [] })), own: Object.fromEntries(own) };
}

/** A histogram, a rank plot and a reblocking curve for each of a few scalars. Every rank calls it. */
export function drawsPlots(
  draws: Draws,
  results: Results,
  communicator: Communicator,
  { traces = false } = {},
): PlotHint[] {
  const names = elementNames(draws.variables);
  const means = statisticOf('mean', draws, results);
  const scalars = scalarsToPlot(draws, results);
  const few = scalars.length < names.length ? narrowed(draws, scalars, names) : draws;
  return mapScalars(few, communicator, (k, chains): PlotHint[] => {
    const name = names[scalars[k]];
    const sorted = sortedSample(chains);
    if (!(sorted[0] < sorted[sorted.length - 1])) return [];
    return [
      ...(traces ? [chainMeans(name, chains)] : []),
      histogram(name, chains, sorted),
      ...(chains.length > 1 ? [ranks(name, chains, sorted)] : []),
      ...reblockingPlot(name, chains, means[scalars[k]]),
    ];
  }).flat();
}
