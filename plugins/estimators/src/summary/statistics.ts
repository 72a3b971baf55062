import { meanAbout, piecesOf, squaresAbout } from '../moments';
import { standardise, type Survey } from '../survey';
import { Ranks } from './ranks';
import { effectiveSize, scaleReduction } from './split-chains';

export interface Spread {
  readonly sd: number;
  readonly q5: number;
  readonly median: number;
  readonly q95: number;
}

export interface Mixing {
  readonly mcse: number | null;
  readonly sdError: number | null;
  readonly ess: number | null;
  readonly essTail: number | null;
  readonly rhat: number | null;
}

function square(x: Float64Array): void {
  for (let i = 0; i < x.length; i++) x[i] *= x[i];
}

function indicate(x: Float64Array, limit: number, out: Float64Array): void {
  for (let i = 0; i < x.length; i++) out[i] = +(x[i] <= limit);
}

/** Computes the statistics of one series after another, all of one shape, in buffers that it keeps. */
export class Statistics {
  /** The half-chains, and then the middle draws that splitting drops. */
  private readonly draws: Float64Array;
  private readonly work: Float64Array;
  private readonly halves: readonly Float64Array[];
  private readonly ranks: Ranks;

  constructor(
    readonly chains: number,
    readonly length: number,
  ) {
    const half = length >> 1;
    this.draws = new Float64Array(chains * length);
    this.work = new Float64Array(chains * length);
    this.halves = half > 0 ? piecesOf(this.work.subarray(0, 2 * chains * half), half) : [];
    this.ranks = new Ranks(chains * length, 2 * chains * half);
  }

  /** Takes a series of finite draws. */
  load(chains: readonly Float64Array[], survey: Survey): Spread {
    const { draws, work, length } = this;
    const half = length >> 1;
    chains.forEach((chain, c) => {
      draws.set(chain.subarray(0, half), 2 * c * half);
      draws.set(chain.subarray(length - half), (2 * c + 1) * half);
      if (length % 2 === 1) draws[2 * chains.length * half + c] = chain[half];
    });
    const [q5, median, q95] = this.ranks.sort(draws, survey.scale, [0.05, 0.5, 0.95]);
    const squares = survey.scale > 0 ? squaresAbout(standardise(draws, survey, work), 0) : 0;
    return { sd: survey.scale * Math.sqrt(squares / (draws.length - 1)), q5, median, q95 };
  }

  /** Of the series last loaded, which has no fault. */
  mixing(survey: Survey, { sd, q5, median, q95 }: Spread, withTails: boolean): Mixing {
    const { draws, work, halves, ranks } = this;
    standardise(draws, survey, work);
    const ofMean = effectiveSize(halves);

    square(standardise(draws, survey, work));
    const variance = meanAbout(work);
    const varianceOfSquares = squaresAbout(work, variance) / work.length;
    const ofSquares = effectiveSize(halves);

    ranks.normalise(work);
    const bulk = scaleReduction(halves);
    const ess = effectiveSize(halves);
    ranks.normaliseFolded(median, work);
    const folded = scaleReduction(halves);

    const [low, high] = [q5, q95].map((limit) => {
      if (!withTails) return null;
      indicate(draws, limit, work);
      return effectiveSize(halves);
    });
    return {
      mcse: ofMean && sd / Math.sqrt(ofMean),
      sdError: ofSquares && survey.scale * Math.sqrt(varianceOfSquares / (4 * variance * ofSquares)),
      ess,
      essTail: low && high && Math.min(low, high),
      // Two values on either side of the median fold into one.
      rhat: bulk && Math.max(bulk, folded ?? 0),
    };
  }
}
