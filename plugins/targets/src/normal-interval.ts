import { millsRatio, normalCdf, normalQuantile } from '@ergode/numerics';

/** In standard deviations. Across less than this, the log density is a straight line to 1e-11. */
const NARROW = 1e-5;
/** In standard deviations. From here on, masses are taken relative to the tail beyond the nearer bound. */
const FAR = 8;
/** Stands in for a probability of 0, whose quantile may be infinite. */
const LEAST_PROBABILITY = 2 ** -54;

/** A step from a bound that is sure to change it. */
function gapAt(bound: number): number {
  return Number.isFinite(bound) ? Math.max(Math.abs(bound) * Number.EPSILON, 1e-300) : 0;
}

/** A normal distribution cut to an interval, which may be very narrow or lie any distance from the mean. */
export class NormalInterval {
  private readonly width: number;
  private readonly least: number;
  private readonly greatest: number;
  private mean = NaN;
  private regime: 'central' | 'narrow' | 'far' = 'central';
  /** The bounds, in standard deviations from the mean. */
  private a = 0;
  private b = 0;
  /** The masses below, within and above the interval. */
  private below = 0;
  private mass = 0;
  private above = 0;

  constructor(
    private readonly sd: number,
    private readonly lower: number,
    private readonly upper: number,
  ) {
    this.width = (upper - lower) / sd;
    this.least = lower + gapAt(lower);
    this.greatest = upper - gapAt(upper);
  }

  centredOn(mean: number): this {
    if (mean === this.mean) return this;
    this.mean = mean;
    const a = (this.a = (this.lower - mean) / this.sd);
    const b = (this.b = (this.upper - mean) / this.sd);
    this.regime = this.width < NARROW ? 'narrow' : a > FAR || b < -FAR ? 'far' : 'central';
    if (this.regime === 'central') {
      const beyondA = normalCdf(-Math.abs(a));
      const beyondB = normalCdf(-Math.abs(b));
      this.below = a > 0 ? 1 - beyondA : beyondA;
      this.above = b < 0 ? 1 - beyondB : beyondB;
      this.mass = a > 0 || b < 0 ? Math.abs(beyondA - beyondB) : 1 - beyondA - beyondB;
    } else {
      this.mass = -Math.expm1(this.logSurvival(this.width));
    }
    return this;
  }

  cdf(x: number): number {
    if (x <= this.lower) return 0;
    if (x >= this.upper) return 1;
    if (this.regime === 'central') {
      const z = (x - this.mean) / this.sd;
      return z < 0 ? (normalCdf(z) - this.below) / this.mass : 1 - (normalCdf(-z) - this.above) / this.mass;
    }
    const rising = this.a + this.b < 0;
    const nearer = -Math.expm1(this.logSurvival((rising ? this.upper - x : x - this.lower) / this.sd)) / this.mass;
    return rising ? 1 - nearer : nearer;
  }

  /** Strictly inside the interval, where a sampler that transforms the bounds can take over. */
  quantile(p: number): number {
    p = Math.max(p, LEAST_PROBABILITY);
    let x: number;
    if (this.regime === 'central') {
      const left = this.below + p * this.mass;
      x = this.mean + this.sd * (left < 0.5 ? normalQuantile(left) : -normalQuantile(this.above + (1 - p) * this.mass));
    } else if (this.a + this.b < 0) {
      x = this.upper - this.sd * this.depthOf(1 - Math.max(p, 2 * LEAST_PROBABILITY));
    } else {
      x = this.lower + this.sd * this.depthOf(p);
    }
    return Math.min(Math.max(x, this.least), this.greatest);
  }

  /** The slope of −logSurvival. On a narrow interval it is that of −log φ at the middle, kept above 0. */
  private hazard(depth: number): number {
    if (this.regime === 'narrow') return Math.max(Math.abs(this.a + this.b) / 2, Number.EPSILON);
    return 1 / millsRatio(Math.max(this.a, -this.b) + depth);
  }

  /** The log of the share of the tail that lies more than `depth` past the bound nearer to the mean. */
  private logSurvival(depth: number): number {
    if (this.regime === 'narrow' || depth === Infinity) return -depth * this.hazard(0);
    const start = Math.max(this.a, -this.b);
    return Math.log(millsRatio(start + depth) / millsRatio(start)) - depth * (start + depth / 2);
  }

  /** The depth with probability `p` before it, by Newton's method. It converges, as logSurvival is concave. */
  private depthOf(p: number): number {
    const goal = Math.log1p(-p * this.mass);
    let depth = -goal / this.hazard(0);
    for (let excess = 1; Math.abs(excess) > 1e-8;) {
      excess = this.logSurvival(depth) - goal;
      depth += excess / this.hazard(depth);
    }
    return depth;
  }
}
