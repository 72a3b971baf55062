// Passes that split a vector at a threshold on the magnitude.

/** Writes three numbers: the count at or above the threshold, the 1-norm of the rest, and the count of nonzeros. */
export function measure(values: usize, count: u32, threshold: f64, out: usize): void {
  const limit = f64x2.splat(threshold);
  const zero = f64x2.splat(0);
  let above = i64x2.splat(0);
  let nonzero = i64x2.splat(0);
  let evenSum = zero;
  let oddSum = zero;
  const end = values + (count << 3);
  for (let fours = count >>> 2; fours > 0; fours--, values += 32) {
    const even = f64x2.abs(v128.load(values));
    const odd = f64x2.abs(v128.load(values, 16));
    // A true comparison is all ones, or -1.
    const evenLarge = f64x2.ge(even, limit);
    const oddLarge = f64x2.ge(odd, limit);
    above = i64x2.sub(above, i64x2.add(evenLarge, oddLarge));
    nonzero = i64x2.sub(nonzero, i64x2.add(f64x2.ne(even, zero), f64x2.ne(odd, zero)));
    evenSum = f64x2.add(evenSum, v128.andnot(even, evenLarge));
    oddSum = f64x2.add(oddSum, v128.andnot(odd, oddLarge));
  }
  const sums = f64x2.add(evenSum, oddSum);
  let sum = f64x2.extract_lane(sums, 0) + f64x2.extract_lane(sums, 1);
  let large = i64x2.extract_lane(above, 0) + i64x2.extract_lane(above, 1);
  let present = i64x2.extract_lane(nonzero, 0) + i64x2.extract_lane(nonzero, 1);
  for (; values < end; values += 8) {
    const size = abs(load<f64>(values));
    if (size >= threshold) large++;
    else sum += size;
    present += i64(size != 0);
  }
  store<f64>(out, f64(large));
  store<f64>(out, sum, 8);
  store<f64>(out, f64(present), 16);
}

/** Copies out the nonzero values below the threshold, with their positions, and gives their count. */
export function gatherSmall(values: usize, count: u32, threshold: f64, small: usize, positions: usize): u32 {
  // Magnitudes order as their bits do, and zero wraps round to the top.
  const limit = (reinterpret<u64>(threshold) << 1) - 1;
  let taken: u32 = 0;
  for (let i: u32 = 0; i < count; i++) {
    const bits = load<u64>(values + (i << 3));
    store<u64>(small + (taken << 3), bits);
    store<u32>(positions + (taken << 2), i);
    taken += u32((bits << 1) - 1 < limit);
  }
  return taken;
}

export function scatterSmall(values: usize, count: u32, small: usize, positions: usize): void {
  for (let i: u32 = 0; i < count; i++) {
    store<u64>(values + (load<u32>(positions + (i << 2)) << 3), load<u64>(small + (i << 3)));
  }
}
