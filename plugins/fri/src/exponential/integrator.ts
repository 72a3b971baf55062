import type { Context, SparseBlock } from '@ergode/kernel';
import {
  type EngineSettings,
  type GivenVector,
  type Iterate,
  type IterateShard,
  ProjectorEngine,
} from '@ergode/projector';
import { projecting } from '../projections';
import type { Schedule } from './schedule';

export interface Evolution {
  readonly settings: EngineSettings;
  readonly start: SparseBlock;
  readonly scale: number;
  readonly keepFull: boolean;
  readonly projections: readonly GivenVector[];
}

/** One replica's vector is exp(logarithm) times its iterate. */
export interface Replica extends Iterate {
  /** With `keepFull`, each shard also has the vector before compression. */
  shards: Record<number, IterateShard & { full?: SparseBlock }>;
  logarithm: number;
}

/**
 * Steps y′ = scale · A y by Horner's rule, y + hB Φ(y + (h/2) B Φ(y + …)), which is unbiased because it is linear.
 * The outer y is Φ(y) in scheme (11) of Lim and Weare (2017), and the whole vector in scheme (12).
 */
export class Integrator {
  private readonly engine: ProjectorEngine;
  private readonly project: () => number[];

  constructor(
    private readonly evolution: Evolution,
    private readonly schedule: Schedule,
    context: Context,
  ) {
    this.engine = new ProjectorEngine(evolution.settings, context);
    this.project = projecting(evolution.projections, this.engine.product);
  }

  begin(replica: number): Replica {
    const { start, keepFull } = this.evolution;
    const state: Replica = { ...this.engine.start(start, `replica/${replica}`), logarithm: 0 };
    if (keepFull) holdWhole(state, this.engine.space.split(start));
    return state;
  }

  /** Gives the projections after a step of length h. */
  advance(state: Replica, h: number): { projections: number[]; states: number } {
    const { engine } = this;
    const { scale, keepFull } = this.evolution;
    const { centre, order } = this.schedule;
    const outer = engine.space.shards.own((shard): SparseBlock => {
      const { full, count, keys, columns } = state.shards[shard];
      return full ?? { count, keys: keys.slice(), columns: [columns[0].slice()] };
    });
    // Dividing by the norm, and carrying it in the logarithm, only guards against overflow.
    const unit = 1 / (state.norms[0] || 1);
    state.logarithm += h * scale * centre - Math.log(unit);
    for (let term = order; ; term--) {
      const slope = (h * scale) / term;
      engine.multiply(state, -slope * centre, slope, [term === order ? unit : 1]);
      engine.product.add(outer, unit);
      if (term === 1) break;
      engine.compress(state);
      engine.observe(state);
    }
    const projections = this.project().map((value) => value && value * Math.exp(state.logarithm));
    if (keepFull) holdWhole(state, engine.product.parts());
    engine.compress(state);
    return { projections, states: engine.observe(state).states };
  }
}

function holdWhole(state: Replica, parts: Record<number, SparseBlock>): void {
  for (const shard in parts) state.shards[shard].full = parts[shard];
}
