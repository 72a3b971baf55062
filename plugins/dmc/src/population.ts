import { type Context, RunError } from '@ergode/kernel';
import { RandomStream, Shards, Noise } from '@ergode/numerics';
import { firstWalker, type Layout, resample } from './resample';
import { ENERGY, LOG_WEIGHT, POSITION, type System, Tally, type Walk } from './walk';

export interface Walkers {
  shards: Record<number, { walkers: Float64Array; random: Uint32Array }>;
  /** The stream of the resampling, which all ranks share. */
  random: Uint32Array;
  /** A running mean of the energy, from which the weights measure it. */
  reference: number;
}

/** What one step shows. Means are weighted. */
export type Observation = {
  /** The mean local energy, or without a trial function the growth energy. */
  energy: number;
  /** −log(the factor by which the total weight grew) / τ. */
  growthEnergy: number;
  /** Of the local energy. */
  variance: number;
  /** (Σw)² / Σw², as a share of the walkers. */
  effectiveShare: number;
  acceptance: number;
  /** The share of the weight whose local energy was limited. */
  limited: number;
  /** The mean square distance from the centre. */
  spread: number;
};

const SHARD_WALKERS = 32;
const MOST_SHARDS = 128;
/** Resampling adds noise, so it waits until the effective share falls below this. */
const RESAMPLE_BELOW = 0.95;
/** The steps that the reference energy remembers. */
const REFERENCE_MEMORY = 50;
/** A shard's sums. Those from `WEIGHT` on are in units of its largest weight, whose logarithm is `TOP`. */
const [TOP, PROPOSED, ACCEPTED, SQUARES, WEIGHT, EXCESS, EXCESS_SQUARED, LIMITED, SPREAD, SUMS] = Array(10).keys();

/** Diffuses, reweights and resamples. Lim and Weare (2017), section 2. */
export class Population {
  private readonly layout: Layout;
  private readonly walk: Walk;

  constructor(
    private readonly system: System,
    count: number,
    private readonly timeStep: number,
    private readonly context: Context,
  ) {
    // A power of two, so that it divides evenly among the usual numbers of threads.
    const shards = Math.min(MOST_SHARDS, 2 ** Math.floor(Math.log2(Math.max(1, count / SHARD_WALKERS))));
    this.layout = { shards: new Shards(context.communicator, shards), count, width: system.width };
    this.walk = system.walk();
  }

  begin(): Walkers {
    const { layout, walk, context } = this;
    const { width } = layout;
    const { steps, timeStep = this.timeStep } = walk.warmUp;
    context.status('Placing the walkers');
    const shards = layout.shards.own((shard) => {
      const walkers = new Float64Array((firstWalker(layout, shard + 1) - firstWalker(layout, shard)) * width);
      const noise = new Noise(context.random(`walkers/shard/${shard}`).state);
      const tally = new Tally();
      for (let at = 0; at < walkers.length; at += width) {
        walk.start(walkers, at, noise);
        for (let step = 0; step < steps; step++) walk.move(walkers, at, timeStep, noise, tally);
      }
      return { walkers, random: noise.state };
    });
    // The median of one walker from each shard, which no outlier can drag away.
    const energies = layout.shards.gather(1, (shard, out, at) => (out[at] = shards[shard].walkers[ENERGY])).sort();
    return { shards, random: context.random('walkers/resampling').state, reference: energies[energies.length >> 1] };
  }

  advance(state: Walkers): Observation {
    const { shards, count, width } = this.layout;
    const rows = shards.gather(SUMS, (shard, out, at) => out.set(this.advanceShard(state, shard), at));
    let top = -Infinity;
    for (let at = 0; at < rows.length; at += SUMS) top = Math.max(top, rows[at + TOP]);
    if (top === -Infinity) throw new RunError('The population has collapsed: every walker met an infinite potential.');
    const sums = new Float64Array(SUMS);
    const totals = new Float64Array(shards.count);
    for (let shard = 0, at = 0; shard < shards.count; shard++, at += SUMS) {
      const scale = Math.exp(rows[at + TOP] - top);
      for (let i = PROPOSED; i < SUMS; i++)
        sums[i] += rows[at + i] * (i < SQUARES ? 1 : i > SQUARES ? scale : scale * scale);
      totals[shard] = rows[at + WEIGHT] * scale;
    }

    const weight = sums[WEIGHT];
    const logGrowth = top + Math.log(weight / count);
    const growthEnergy = state.reference - logGrowth / this.timeStep;
    const excess = sums[EXCESS] / weight;
    const observation = {
      energy: this.system.guided ? state.reference + excess : growthEnergy,
      growthEnergy,
      variance: Math.max(0, sums[EXCESS_SQUARED] / weight - excess * excess),
      effectiveShare: (weight * weight) / sums[SQUARES] / count,
      acceptance: sums[ACCEPTED] / sums[PROPOSED],
      limited: sums[LIMITED] / weight,
      spread: sums[SPREAD] / weight,
    };
    if (!Number.isFinite(observation.energy + observation.spread)) {
      throw new RunError('The energy has run away to infinity. The potential may be unbounded below.');
    }

    for (const { walkers } of Object.values(state.shards)) {
      for (let at = 0; at < walkers.length; at += width) walkers[at + LOG_WEIGHT] -= logGrowth;
    }
    if (observation.effectiveShare < RESAMPLE_BELOW) {
      const shares = totals.map((total) => (total * count) / weight);
      resample(this.layout, (shard) => state.shards[shard].walkers, shares, new RandomStream(state.random).uniform());
    }
    state.reference += (observation.energy - state.reference) / REFERENCE_MEMORY;
    return observation;
  }

  private advanceShard({ shards, reference }: Walkers, shard: number): number[] {
    const { walk, timeStep } = this;
    const { width, centre } = this.system;
    const { walkers, random } = shards[shard];
    const [noise, tally, limit] = [new Noise(random), new Tally(), walk.energyLimit(timeStep)];
    let top = -Infinity;
    for (let at = 0; at < walkers.length; at += width) {
      const before = Math.max(-limit, Math.min(limit, walkers[at + ENERGY] - reference));
      const time = walk.move(walkers, at, timeStep, noise, tally);
      const after = Math.max(-limit, Math.min(limit, walkers[at + ENERGY] - reference));
      top = Math.max(top, (walkers[at + LOG_WEIGHT] -= (time * (before + after)) / 2));
    }

    let [squares, total, excesses, excessSquares, limited, spread] = [0, 0, 0, 0, 0, 0];
    for (let at = 0; at < walkers.length; at += width) {
      const weight = Math.exp(walkers[at + LOG_WEIGHT] - top);
      if (!(weight > 0)) continue;
      const excess = walkers[at + ENERGY] - reference;
      squares += weight * weight;
      total += weight;
      excesses += weight * excess;
      excessSquares += weight * excess * excess;
      if (Math.abs(excess) > limit) limited += weight;
      for (let i = 0; i < centre.length; i++) {
        const offset = walkers[at + POSITION + i] - centre[i];
        spread += weight * offset * offset;
      }
    }
    return [top, tally.proposed, tally.accepted, squares, total, excesses, excessSquares, limited, spread];
  }
}
