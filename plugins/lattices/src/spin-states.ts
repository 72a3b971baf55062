import { bitOf, flipBit, keyOf, wordsFor } from './bits';
import type { Lattice } from './lattice';

/** 0 unless k is a whole number from 0 to n. */
export function binomial(n: number, k: number): number {
  if (!Number.isInteger(k) || k < 0 || k > n) return 0;
  let ways = 1n;
  for (let i = 1; i <= k; i++) ways = (ways * BigInt(n - k + i)) / BigInt(i);
  return Number(ways);
}

/** Every state with `up` of `sites` bits set. */
function allSpins(sites: number, up: number): Uint32Array {
  const keyWords = wordsFor(sites);
  const keys = new Uint32Array(binomial(sites, up) * keyWords);
  const raised = Array.from({ length: up }, (_, i) => i);
  for (let at = 0; at < keys.length; at += keyWords) {
    for (const site of raised) flipBit(keys, at, site);
    let i = 0;
    for (; i + 1 < up && raised[i] + 1 === raised[i + 1]; i++) raised[i] = i;
    if (up > 0) raised[i]++;
  }
  return keys;
}

/** Best first through exchanges along bonds, which join the whole sector. It may find more than `count`. */
function searchSpins(
  { bonds }: Lattice,
  seeds: Uint32Array[],
  rank: (key: Uint32Array, at: number) => number,
  count: number,
): Uint32Array {
  const seen = new Set<string>();
  const waiting: Uint32Array[][] = Array.from({ length: bonds.length + 1 }, () => []);
  const meet = (key: Uint32Array): void => {
    if (seen.size < seen.add(key.join()).size) waiting[rank(key, 0)].push(key);
  };
  seeds.forEach(meet);
  const taken: Uint32Array[] = [];
  // A few more steps than states let a poor seed descend.
  while (taken.length < count + seeds[0].length * 16) {
    const key = waiting.find((list) => list.length > 0)?.pop();
    if (!key) break;
    taken.push(key);
    // Enough states wait already, and expanding this one would only cost memory.
    if (seen.size > 64 * (count + bonds.length)) continue;
    for (const [p, q] of bonds) {
      if (bitOf(key, 0, p) === bitOf(key, 0, q)) continue;
      const next = key.slice();
      flipBit(next, 0, p);
      flipBit(next, 0, q);
      meet(next);
    }
  }
  const keys = new Uint32Array(taken.length * seeds[0].length);
  taken.forEach((key, i) => keys.set(key, i * key.length));
  return keys;
}

/** Up to `count` states with the most bonds whose spins are opposed, or aligned, the best first. */
export function extremeSpins(lattice: Lattice, up: number, wanted: 'opposed' | 'aligned', count: number): Uint32Array {
  const { sites, bonds, parities } = lattice;
  const keyWords = wordsFor(sites);
  const ends = Int32Array.from(bonds.flat());
  const rank = (keys: Uint32Array, at: number): number => {
    let opposed = 0;
    for (let b = 0; b < ends.length; b += 2) opposed += bitOf(keys, at, ends[b]) ^ bitOf(keys, at, ends[b + 1]);
    return wanted === 'opposed' ? bonds.length - opposed : opposed;
  };
  // The two Néel states, or a block of up spins at either end.
  const seeds = [1, -1].map((sign) => {
    const order = [...parities.keys()].sort(
      (p, q) => sign * (wanted === 'opposed' ? parities[p] - parities[q] : p - q),
    );
    return keyOf(order.slice(0, up), keyWords);
  });
  const found = binomial(sites, up) <= 64 * count ? allSpins(sites, up) : searchSpins(lattice, seeds, rank, count);

  // A counting sort, since a rank is a number of bonds.
  const ranks = Uint32Array.from({ length: found.length / keyWords }, (_, i) => rank(found, i * keyWords));
  const starts = new Float64Array(bonds.length + 2);
  for (const each of ranks) starts[each + 1]++;
  for (let r = 1; r < starts.length; r++) starts[r] += starts[r - 1];
  const keys = new Uint32Array(Math.min(count, ranks.length) * keyWords);
  ranks.forEach((each, i) => {
    const to = starts[each]++ * keyWords;
    if (to < keys.length) for (let w = 0; w < keyWords; w++) keys[to + w] = found[i * keyWords + w];
  });
  return keys;
}
