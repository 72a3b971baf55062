/** Two stacks that grow towards each other: slots below 1 from the front, the others from the back. */
let pending = new Uint32Array(0);

/**
 * Fills a table that draws index k with probability weights[k] / total in constant time (Vose 1991): pick a slot k
 * uniformly, keep it if a uniform number is below `cutoffs[k]`, and otherwise take `aliases[k]`.
 * Weights are finite and not negative, and a zero is never drawn. `cutoffs` may be `weights` itself.
 * Returns the total. If that is 0 there is nothing to draw, and every slot has cutoff 0 and is its own alias.
 */
export function buildAliasTable(weights: Float64Array, cutoffs: Float64Array, aliases: Uint32Array): number {
  const count = weights.length;
  if (pending.length < count) pending = new Uint32Array(2 * count);
  const stacks = pending;
  let total = 0;
  for (let k = 0; k < count; k++) total += weights[k];

  let light = 0;
  let heavy = count;
  let drawable = -1;
  for (let k = 0; k < count; k++) {
    const share = total > 0 ? (weights[k] / total) * count : 0;
    cutoffs[k] = share;
    aliases[k] = k;
    if (share > 0) drawable = k;
    if (share < 1) stacks[light++] = k;
    else stacks[--heavy] = k;
  }
  if (drawable < 0) return total;

  while (light > 0 && heavy < count) {
    const slot = stacks[--light];
    const donor = stacks[heavy];
    aliases[slot] = donor;
    cutoffs[donor] = cutoffs[donor] + cutoffs[slot] - 1;
    if (cutoffs[donor] < 1) {
      heavy++;
      stacks[light++] = donor;
    }
  }
  // What is left is 1 up to rounding. Even so, a zero weight must not keep itself.
  while (heavy < count) cutoffs[stacks[heavy++]] = 1;
  while (light > 0) {
    const slot = stacks[--light];
    if (cutoffs[slot] > 0) cutoffs[slot] = 1;
    else aliases[slot] = drawable;
  }
  return total;
}
