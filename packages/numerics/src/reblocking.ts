import type { Curve, CurvesHint } from '@ergode/kernel';
import { meanAbout, squaresAbout } from './moments';

export interface BlockLevel {
  readonly size: number;
  /** In all chains together. */
  readonly blocks: number;
  /** Of the mean, if blocks of this size were independent. */
  readonly error: number;
}

/** Averages neighbouring pairs in place, dropping an odd last value. */
function halve(chain: Float64Array): Float64Array {
  const half = chain.length >> 1;
  for (let i = 0; i < half; i++) chain[i] = (chain[2 * i] + chain[2 * i + 1]) / 2;
  return chain.subarray(0, half);
}

/** For blocks of 1, 2, 4, … steps. It overwrites the chains, in which 1 stands for `scale`. */
export function blockLevels(chains: readonly Float64Array[], scale = 1): BlockLevel[] {
  const levels: BlockLevel[] = [];
  for (let size = 1, means = chains; means.length * means[0].length >= 2; size *= 2, means = means.map(halve)) {
    const blocks = means.length * means[0].length;
    const mean = means.reduce((sum, chain) => sum + meanAbout(chain), 0) / means.length;
    const squares = means.reduce((sum, chain) => sum + squaresAbout(chain, mean), 0);
    levels.push({ size, blocks, error: scale * Math.sqrt(squares / (blocks - 1) / blocks) });
  }
  return levels;
}

/** The error from fewer blocks is too rough to show. */
const FEWEST_SHOWN = 4;

/**
 * The error against the block size, beside the one that was `reported`. With n blocks, it is itself uncertain by a
 * share of 1 / √(2 (n − 1)). A series that is short, constant or not finite gives no plot.
 */
export function reblockingPlot(
  title: string,
  chains: readonly ArrayLike<number>[],
  reported: { readonly error?: unknown; readonly unit?: string } = {},
): CurvesHint[] {
  const levels = blockLevels(chains.map((chain) => Float64Array.from(chain))).filter(
    ({ blocks }) => blocks >= FEWEST_SHOWN,
  );
  if (levels.length < 2 || !(levels[0].error > 0)) return [];
  const x = levels.map(({ size }) => size);
  const y = levels.map(({ error }) => error);
  const error = levels.map((level) => level.error / Math.sqrt(2 * (level.blocks - 1)));
  const curves: Curve[] = [{ label: 'from blocks', x, y, error }];
  if (typeof reported.error === 'number') {
    curves.push({ label: 'reported', x: [x[0], x[x.length - 1]], y: [reported.error, reported.error] });
  }
  const axes = { x: { label: 'block size', log: true }, y: { label: 'standard error', unit: reported.unit } };
  return [{ type: 'curves', section: 'Reblocking', title, ...axes, curves }];
}
