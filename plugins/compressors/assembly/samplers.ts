// Probabilities are whole multiples of 2⁻³⁰. Their sums are then exact, so rounding cannot lose or add a sample.
// Each sampler takes `scale`, the probability of an entry of size 1, and `unit`, the size of a sample.
import { nextWords } from './random';
import { place, VALUES } from './vector';

const ONE = 1 << 30;

/** The probabilities of a group's entries. */
function chances(group: usize, scale: f64): v128 {
  const scales = f64x2.splat(scale * ONE);
  // Adding 2⁵² leaves the nearest integer in the low word.
  const shift = f64x2.splat(4503599627370496.0);
  const low = f64x2.add(f64x2.mul(f64x2.abs(v128.load(group << 5, VALUES)), scales), shift);
  const high = f64x2.add(f64x2.mul(f64x2.abs(v128.load(group << 5, VALUES + 16)), scales), shift);
  return i32x4.min_u(v128.shuffle<i32>(low, high, 0, 2, 4, 6), i32x4.splat(ONE));
}

/** Running sums, modulo 2³², that go on from the last lane of `earlier`. */
function runningSums(terms: v128, earlier: v128): v128 {
  const zero = i32x4.splat(0);
  const pairs = i32x4.add(terms, v128.shuffle<i32>(zero, terms, 3, 4, 5, 6));
  const sums = i32x4.add(pairs, v128.shuffle<i32>(zero, pairs, 2, 3, 4, 5));
  return i32x4.add(sums, v128.shuffle<i32>(earlier, earlier, 3, 3, 3, 3));
}

/** Each entry's probability plus the fraction of a sample left over from the entries before it. */
function withLeftOver(chance: v128, sums: v128): v128 {
  return i32x4.add(v128.and(i32x4.sub(sums, chance), i32x4.splat(ONE - 1)), chance);
}

/**
 * Each entry, with probability p, meets the holder, and together they have s (Deville and Tillé 1998).
 * If s < 1 one of them is dropped, and the entry goes on as holder with probability p / s.
 * Otherwise one of them is sampled, and the entry goes on with probability (1 − p) / (2 − s).
 * No s depends on an outcome, so four meetings are decided at once.
 */
export function pivotal(groups: usize, scale: f64, unit: f64): void {
  const marks = VALUES + (groups << 5);
  let sums = i32x4.splat(0);
  for (let group: usize = 0; group < groups; group++) {
    const chance = inline.always(chances(group, scale));
    sums = inline.always(runningSums(chance, sums));
    const joint = inline.always(withLeftOver(chance, sums));
    const settled = i32x4.gt_s(joint, i32x4.splat(ONE - 1));
    const share = v128.bitselect(i32x4.sub(i32x4.splat(ONE), chance), chance, settled);
    const whole = i32x4.min_u(joint, i32x4.sub(i32x4.splat(ONE << 1), joint));
    const words = inline.always(nextWords());
    const low = i64x2.extmul_low_i32x4_u(words, whole);
    const high = i64x2.extmul_high_i32x4_u(words, whole);
    const takesOver = i32x4.gt_s(share, v128.shuffle<i32>(low, high, 1, 3, 5, 7));
    store<u8>(marks + group, i32x4.bitmask(settled) | (i32x4.bitmask(takesOver) << 4));
  }
  // The last holder has 0 or 1, up to the rounding of the probabilities.
  place(groups, unit, (i32x4.extract_lane(sums, 3) >> 29) & 1);
}

/** Samples the entries at which the running sum, started at a random fraction, passes a whole number. */
export function systematic(groups: usize, scale: f64, unit: f64, word: u32): void {
  const marks = VALUES + (groups << 5);
  let start = <i32>(word >> 2);
  while (true) {
    let sums = i32x4.splat(start);
    for (let group: usize = 0; group < groups; group++) {
      const chance = inline.always(chances(group, scale));
      sums = inline.always(runningSums(chance, sums));
      const joint = inline.always(withLeftOver(chance, sums));
      store<u8>(marks + group, i32x4.bitmask(i32x4.shl(joint, 1)));
    }
    // The total misses a whole number by rounding. In the rare case that this changes the count, move the start.
    const end = start + (((i32x4.extract_lane(sums, 3) - start) << 2) >> 2);
    if (end >= 0 && end < ONE) break;
    start += min(max(end, 0), ONE - 1) - end;
  }
  place(groups, unit, 0);
}

export function rounding(groups: usize, scale: f64, unit: f64): void {
  const marks = VALUES + (groups << 5);
  for (let group: usize = 0; group < groups; group++) {
    const uniform = i32x4.shr_u(inline.always(nextWords()), 2);
    store<u8>(marks + group, i32x4.bitmask(i32x4.gt_s(inline.always(chances(group, scale)), uniform)));
  }
  place(groups, unit, 0);
}
