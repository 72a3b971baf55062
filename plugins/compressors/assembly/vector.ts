const TOTALS: usize = 512;
export const VALUES: usize = 576;

/**
 * Zeroes the entries above `limit`. Stores the 1-norm, the largest size and the number of nonzeros of what is left.
 * A NaN stays, and makes the norm NaN.
 */
export function measure(groups: usize, limit: f64): void {
  const limits = f64x2.splat(limit);
  const zero = f64x2.splat(0);
  let norm = zero;
  let largest = zero;
  let nonzeros = zero;
  for (let at: usize = 0; at < groups << 5; at += 32) {
    let low = v128.load(at, VALUES);
    let high = v128.load(at, VALUES + 16);
    if (limit < Infinity) {
      low = v128.andnot(low, f64x2.gt(f64x2.abs(low), limits));
      high = v128.andnot(high, f64x2.gt(f64x2.abs(high), limits));
      v128.store(at, low, VALUES);
      v128.store(at, high, VALUES + 16);
    }
    low = f64x2.abs(low);
    high = f64x2.abs(high);
    norm = f64x2.add(norm, f64x2.add(low, high));
    largest = f64x2.pmax(largest, f64x2.pmax(low, high));
    nonzeros = i64x2.sub(nonzeros, i64x2.add(f64x2.ne(low, zero), f64x2.ne(high, zero)));
  }
  store<f64>(TOTALS, f64x2.extract_lane(norm, 0) + f64x2.extract_lane(norm, 1));
  store<f64>(TOTALS + 8, max(f64x2.extract_lane(largest, 0), f64x2.extract_lane(largest, 1)));
  store<f64>(TOTALS + 16, <f64>(i64x2.extract_lane(nonzeros, 0) + i64x2.extract_lane(nonzeros, 1)));
}

// Bit i of a group's marks says that a sample is settled at entry i. Bit 4 + i says that the entry takes over from the
// holder, the one earlier entry whose fate is open. Then the old holder gets the sample, and otherwise the entry does.

/** Tabulates one group of `place`: from the marks and the last holder's fate, to four fates and the first holder's. */
export function prepare(): void {
  for (let key = 0; key < 512; key++) {
    let holder = key >> 8;
    let fates = 0;
    for (let i = 3; i >= 0; i--) {
      const settled = (key >> i) & 1;
      const takesOver = (key >> (4 + i)) & 1;
      fates |= (takesOver ? holder : settled) << i;
      if (takesOver) holder = settled;
    }
    store<u8>(key, fates | (holder << 4));
  }
}

/** Reads the marks backwards from the last holder's fate, and leaves ±`unit` on each sampled entry and 0 elsewhere. */
export function place(groups: usize, unit: f64, holder: i32): void {
  const marks = VALUES + (groups << 5);
  const units = f64x2.splat(unit);
  const sign = f64x2.splat(-0.0);
  const lowBits = i64x2(1, 2);
  const highBits = i64x2(4, 8);
  for (let group = groups; group-- > 0;) {
    const entry = <i32>load<u8>((holder << 8) | (<i32>load<u8>(marks + group)));
    holder = entry >> 4;
    const fates = i64x2.splat(entry);
    const at = group << 5;
    const low = v128.or(v128.and(v128.load(at, VALUES), sign), units);
    const high = v128.or(v128.and(v128.load(at, VALUES + 16), sign), units);
    v128.store(at, v128.and(low, i64x2.eq(v128.and(fates, lowBits), lowBits)), VALUES);
    v128.store(at, v128.and(high, i64x2.eq(v128.and(fates, highBits), highBits)), VALUES + 16);
  }
}
