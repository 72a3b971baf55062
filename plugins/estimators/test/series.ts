import { deriveRandom, normalQuantile } from '@ergode/numerics';

/** Stationary AR(1) chains of unit variance, whose lag-one correlation is `phi`. */
export function arChains(phi: number, chains: number, length: number, seed = 1) {
  return Array.from({ length: chains }, (_, chain) => {
    const random = deriveRandom(seed, `chain/${chain}`);
    let x = normalQuantile(random.uniform());
    return Float64Array.from(
      { length },
      () => (x = phi * x + Math.sqrt(1 - phi ** 2) * normalQuantile(random.uniform())),
    );
  });
}

const mapped = (chains: Float64Array[], change: (x: number, chain: number) => number) =>
  chains.map((chain, c) => chain.map((x) => change(x, c)));

/** Series that take each branch of `summary`. */
export const AWKWARD_SERIES: Record<string, Float64Array[]> = {
  'odd length': arChains(0.6, 3, 301),
  'one chain': arChains(0.3, 1, 500),
  antithetic: arChains(-0.7, 4, 400),
  'strongly antithetic': arChains(-0.99, 2, 401),
  slow: arChains(0.998, 2, 3001),
  ties: mapped(arChains(0.5, 4, 251), (x) => Math.round(2 * x)),
  'heavy tails': mapped(arChains(0.4, 2, 600), (x) => Math.sinh(5 * x)),
  'chains apart': mapped(arChains(0.2, 4, 1000), (x, c) => x + c),
  'two values': mapped(arChains(0.5, 2, 333), (x) => Number(x > 0.3)),
  'a hundred chains': arChains(0.5, 100, 60),
  'six draws': arChains(0, 4, 6),
  'eleven draws': arChains(0, 4, 11),
  'thirteen draws': arChains(0.5, 4, 13),
};
