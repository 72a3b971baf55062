import type { Concern } from '@ergode/kernel';
import { sampleStandardDeviation } from 'simple-statistics';

/** Two chains that agree over this many changes of value do not agree by chance. */
const TELLING_CHANGES = 40;

/** The standard deviation of the chains' means over √chains. */
export function errorBetweenChains(chains: readonly Float64Array[]): number | null {
  if (chains.length < 2) return null;
  const origin = chains[0][0];
  const means = chains.map((chain) => chain.reduce((sum, draw) => sum + (draw - origin), 0) / chain.length);
  const scale = means.reduce((most, mean) => Math.max(most, Math.abs(mean)), 0) || 1;
  return (scale * sampleStandardDeviation(means.map((mean) => mean / scale))) / Math.sqrt(chains.length);
}

/** The last changes of a chain. Flipping back and forth does not count, since two chains may do that in step. */
function ending(chain: Float64Array): string | undefined {
  const changes: number[] = [];
  for (let i = chain.length - 1; i > 1; i--) {
    if (chain[i] === chain[i - 1] || chain[i] === chain[i - 2]) continue;
    if (changes.push(i, chain[i]) === 2 * TELLING_CHANGES) return changes.join();
  }
  return undefined;
}

/** Chains that share a seed, or are coupled, end up as copies. */
export function findCopies(chains: readonly Float64Array[]): Concern[] {
  const seen = new Map<string, number>();
  for (const [c, chain] of chains.entries()) {
    const key = ending(chain);
    if (key === undefined) continue;
    const twin = seen.get(key);
    seen.set(key, c);
    if (twin === undefined) continue;
    const advice =
      'R-hat, the effective sample sizes and the errors assume independent chains, so they look better than they are. ' +
      'Give each chain its own random numbers.';
    const detail = `chains ${twin + 1} and ${c + 1}`;
    return [{ problem: 'Some chains end in the same draws', detail, advice, lasting: true }];
  }
  return [];
}
