// Running sums of weighted samples, in one flat array that can be stored, sent and merged.

/** The log of the largest weight. The other sums take it as their unit. */
const SCALE = 0;
const SUM = 1;
const SQUARES = 2;
/** For each value a: its mean under the weights w, its mean m under w², and Σ w² (a − m)². */
const HEAD = 3;

export function sumsLength(values: number): number {
  return HEAD + 3 * values;
}

export function emptySums(values: number): Float64Array {
  const sums = new Float64Array(sumsLength(values));
  sums[SCALE] = -Infinity;
  return sums;
}

/** Makes `sums` those of one sample. */
export function setSample(sums: Float64Array, logWeight: number, values: Float64Array): Float64Array {
  sums[SCALE] = logWeight;
  sums[SUM] = sums[SQUARES] = 1;
  for (let i = 0, at = HEAD; i < values.length; i++, at += 3) {
    sums[at] = sums[at + 1] = values[i];
    sums[at + 2] = 0;
  }
  return sums;
}

/** Adds `part` to `total`. Means are updated by differences, so a large offset costs no digits. */
export function mergeSums(total: Float64Array, part: Float64Array): void {
  if (part[SCALE] === -Infinity) return;
  const scale = Math.max(total[SCALE], part[SCALE]);
  const own = Math.exp(total[SCALE] - scale);
  const other = Math.exp(part[SCALE] - scale);
  const ownSquares = own * own * total[SQUARES];
  total[SCALE] = scale;
  total[SUM] = own * total[SUM] + other * part[SUM];
  total[SQUARES] = ownSquares + other * other * part[SQUARES];
  const share = (other * part[SUM]) / total[SUM];
  const squareShare = (other * other * part[SQUARES]) / total[SQUARES];
  for (let at = HEAD; at < total.length; at += 3) {
    const gap = part[at + 1] - total[at + 1];
    total[at] = blend(total[at], part[at], share);
    total[at + 1] = blend(total[at + 1], part[at + 1], squareShare);
    total[at + 2] = own * own * total[at + 2] + other * other * part[at + 2] + gap * gap * ownSquares * squareShare;
  }
}

/** (1 − share) a + share b, from the end that counts for more, since the other may be wild. */
function blend(a: number, b: number, share: number): number {
  return share < 0.5 ? a + share * (b - a) : b + (1 - share) * (a - b);
}

export interface Estimate {
  readonly value: number;
  readonly error: number;
}

/** â = Σ w a / Σ w, with the error √Σ (w (a − â))² / Σ w. Neal (2012), eq. 54 and appendix G. */
export function weightedMean(sums: Float64Array, index: number): Estimate {
  const [value, squareMean, spread] = sums.subarray(HEAD + 3 * index);
  return { value, error: Math.sqrt(spread + sums[SQUARES] * (squareMean - value) ** 2) / sums[SUM] };
}

/** (Σ w)² / Σ w². */
export function effectiveSize(sums: Float64Array): number {
  return sums[SUM] && sums[SUM] ** 2 / sums[SQUARES];
}

/** The log of the mean weight, with the error sd(w) / (mean(w) √N). `count` includes the samples of weight 0. */
export function logMeanWeight(sums: Float64Array, count: number): Estimate {
  const error = Math.sqrt(Math.max(0, count / effectiveSize(sums) - 1) / (count - 1));
  return { value: sums[SCALE] + Math.log(sums[SUM] / count), error };
}

/** The largest weight over their sum. */
export function largestShare(sums: Float64Array): number {
  return 1 / sums[SUM];
}
