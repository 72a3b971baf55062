import type { Chain, Tally } from '@ergode/kernel';

export function newChain(x: Float64Array): Chain {
  const last = { acceptance: 0, stepSize: 0, treeDepth: 0, leapfrogSteps: 0, divergent: 0, energy: 0 };
  return { x, changes: 0, iteration: 0, last };
}

export function newTally(): Tally {
  return { moves: 0, acceptance: 0, divergences: 0, saturated: 0, invalid: 0, gradients: 0 };
}

/** Records a move's probability of acceptance. The tally leaves out warm-up. */
export function recordMove(chain: Chain, tally: Tally, warmup: number, acceptance: number): void {
  chain.last.acceptance = acceptance;
  if (chain.iteration < warmup) return;
  tally.moves++;
  tally.acceptance += acceptance;
}
