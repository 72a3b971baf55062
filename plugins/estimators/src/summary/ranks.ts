import { normalQuantile, Ordering } from '@ergode/numerics';

/** Replaces values by the normal scores of their ranks. Only the first `ranked` of `length` values take part. */
export class Ranks {
  private readonly ordering: Ordering;
  /** The score of each rank without ties, which all variables share. */
  private readonly scores: Float64Array;
  private readonly distances: Float64Array;
  private readonly foldedPlaces: Int32Array;

  constructor(
    length: number,
    private readonly ranked: number,
  ) {
    this.ordering = new Ordering(length);
    this.distances = new Float64Array(ranked);
    this.foldedPlaces = new Int32Array(ranked);
    this.scores = new Float64Array(ranked);
    for (let i = 0; 2 * i < ranked; i++) {
      this.scores[i] = this.score(i + 1);
      this.scores[ranked - 1 - i] = -this.scores[i];
    }
  }

  /** Sorts the values, and gives the quantiles of them all. Interpolation as a + f (b − a) keeps ties exact. */
  sort(values: Float64Array, scale: number, probabilities: readonly number[]): number[] {
    this.ordering.sort(values, values[values.length >> 1], scale || 1);
    const { sorted, places, length } = this.ordering;
    const quantiles = probabilities.map((p) => {
      const position = (length - 1) * p;
      const [a, b] = [sorted[Math.floor(position)], sorted[Math.ceil(position)]];
      return a + (position % 1) * (b - a);
    });
    for (let from = 0, to = 0; this.ranked < length && from < length; from++) {
      if (places[from] >= this.ranked) continue;
      sorted[to] = sorted[from];
      places[to++] = places[from];
    }
    return quantiles;
  }

  /** Writes the scores of the sorted values, each in its value's place. */
  normalise(out: Float64Array): void {
    this.writeScores(this.ordering.sorted, this.ordering.places, out);
  }

  /** As `normalise`, for |x − median|. The two sides are in order already, so a merge sorts them. */
  normaliseFolded(median: number, out: Float64Array): void {
    const { distances, foldedPlaces, ranked } = this;
    const { sorted, places } = this.ordering;
    for (let low = 0, high = ranked - 1, to = ranked - 1; to >= 0; to--) {
      // No branch, since none could be predicted.
      const lowIsFurther = +(Math.abs(sorted[low] - median) > Math.abs(sorted[high] - median));
      const from = high + ((low - high) & -lowIsFurther);
      distances[to] = Math.abs(sorted[from] - median);
      foldedPlaces[to] = places[from];
      low += lowIsFurther;
      high -= 1 - lowIsFurther;
    }
    this.writeScores(distances, foldedPlaces, out);
  }

  private score(rank: number): number {
    return normalQuantile((rank - 3 / 8) / (this.ranked + 1 / 4));
  }

  /** Ties take their average rank. */
  private writeScores(sorted: Float64Array, places: Int32Array, out: Float64Array): void {
    const { ranked, scores } = this;
    for (let start = 0; start < ranked;) {
      let last = start;
      while (last + 1 < ranked && sorted[last + 1] === sorted[start]) last++;
      const score = (start + last) & 1 ? this.score((start + last) / 2 + 1) : scores[(start + last) >> 1];
      for (; start <= last; start++) out[places[start]] = score;
    }
  }
}
