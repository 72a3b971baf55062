/**
 * The k-th largest value, counted from 1, in linear expected time (Hoare's FIND). `values` holds no NaN, and is
 * permuted so that the k largest come first.
 */
export function selectKthLargest(values: Float64Array, k: number): number {
  if (!(Number.isInteger(k) && k >= 1 && k <= values.length)) {
    throw new RangeError(`Cannot select value number ${k} of ${values.length}.`);
  }
  let start = 0;
  let end = values.length;
  let scramble = 1;
  for (;;) {
    // Pivots from scattered places, so that no regular pattern in the input is slow.
    scramble = (Math.imul(scramble, 1664525) + 1013904223) | 0;
    const size = end - start;
    const offset = Math.floor((scramble >>> 0) * 2 ** -32 * (size / 3));
    const a = values[start + offset];
    const b = values[start + (size >>> 1)];
    const c = values[end - 1 - offset];
    const pivot = Math.max(Math.min(a, b), Math.min(Math.max(a, b), c));

    // Lomuto's partition, with an unconditional swap in place of a branch that cannot be predicted.
    let above = start;
    for (let i = start; i < end; i++) {
      const value = values[i];
      values[i] = values[above];
      values[above] = value;
      above += +(value > pivot);
    }
    if (k <= above) {
      end = above;
    } else if (above > start) {
      start = above;
    } else {
      // The pivot is the largest value left, so set its ties aside.
      for (let i = start; i < end; i++) {
        const value = values[i];
        values[i] = values[above];
        values[above] = value;
        above += +!(value < pivot);
      }
      if (k <= above) return pivot;
      start = above;
    }
  }
}
