const DIGIT_BITS = 11;
const DIGITS = 1 << DIGIT_BITS;
const PASSES = 3;
const LONGEST_INSERTION = 24;

/** Sorts arrays of one length, and tells where each value came from. It keeps its buffers between calls. */
export class Ordering {
  /** After `sort`, the values in ascending order. */
  readonly sorted: Float64Array;
  /** After `sort`, the place that each had. */
  readonly places: Int32Array;
  private readonly keys: Int32Array;
  private readonly spareKeys: Int32Array;
  private readonly sparePlaces: Int32Array;
  private readonly counts = new Int32Array(PASSES * DIGITS);

  constructor(readonly length: number) {
    this.sorted = new Float64Array(length);
    this.places = new Int32Array(length);
    this.keys = new Int32Array(length);
    this.spareKeys = new Int32Array(length);
    this.sparePlaces = new Int32Array(length);
  }

  /**
   * A radix sort on (value − origin) / scale in single precision, after which the few values that share a key are put
   * right. Any finite origin and positive scale give the same order; those of the values give it soonest.
   */
  sort(values: Float64Array, origin: number, scale: number): void {
    const { keys, places, spareKeys, sparePlaces, sorted, length } = this;
    this.makeKeys(values, origin, scale);
    this.deal(0, spareKeys, sparePlaces, keys, places);
    this.deal(1, keys, places, spareKeys, sparePlaces);
    this.deal(2, spareKeys, sparePlaces, keys, places);
    for (let i = 0; i < length; i++) sorted[i] = values[places[i]];
    for (let i = 1; i < length; i++) {
      if (sorted[i] >= sorted[i - 1]) continue;
      let start = i - 1;
      while (start > 0 && keys[start - 1] === keys[i]) start--;
      while (i + 1 < length && keys[i + 1] === keys[i]) i++;
      this.sortRun(values, start, i + 1);
    }
  }

  private makeKeys(values: Float64Array, origin: number, scale: number): void {
    const { spareKeys: keys, sparePlaces: places, counts, length } = this;
    const rounded = new Float32Array(keys.buffer);
    for (let i = 0; i < length; i++) rounded[i] = (values[i] - origin) / scale;
    counts.fill(0);
    for (let i = 0; i < length; i++) {
      // Flipping the sign bit, or every bit of a negative number, orders floats as unsigned integers.
      const key = keys[i] ^ ((keys[i] >> 31) | (1 << 31));
      keys[i] = key;
      places[i] = i;
      counts[key & (DIGITS - 1)]++;
      counts[DIGITS + ((key >>> DIGIT_BITS) & (DIGITS - 1))]++;
      counts[2 * DIGITS + (key >>> (2 * DIGIT_BITS))]++;
    }
  }

  private deal(pass: number, keys: Int32Array, places: Int32Array, toKeys: Int32Array, toPlaces: Int32Array): void {
    const next = this.counts.subarray(pass * DIGITS, (pass + 1) * DIGITS);
    for (let digit = 0, total = 0; digit < DIGITS; digit++) {
      const count = next[digit];
      next[digit] = total;
      total += count;
    }
    const shift = pass * DIGIT_BITS;
    for (let i = 0; i < keys.length; i++) {
      const key = keys[i];
      const to = next[(key >>> shift) & (DIGITS - 1)]++;
      toKeys[to] = key;
      toPlaces[to] = places[i];
    }
  }

  private sortRun(values: Float64Array, start: number, end: number): void {
    const { places, sorted } = this;
    if (end - start > LONGEST_INSERTION) places.subarray(start, end).sort((a, b) => values[a] - values[b]);
    for (let i = start + 1; i < end; i++) {
      const place = places[i];
      let to = i;
      for (; to > start && values[places[to - 1]] > values[place]; to--) places[to] = places[to - 1];
      places[to] = place;
    }
    for (let i = start; i < end; i++) sorted[i] = values[places[i]];
  }
}
