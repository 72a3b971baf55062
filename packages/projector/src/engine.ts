import type { Compressor, Context, SparseBlock, SparseColumns } from '@ergode/kernel';
import { compressColumn } from '@ergode/sparse-vector';
import type { Iterate } from './iterate';
import { IterateEngine, streamsOf } from './iterate-engine';
import { shardCount } from './sizing';
import { SpawnPlanner } from './spawn-planner';

export interface EngineSettings {
  readonly operator: SparseColumns;
  /** The number of vectors. */
  readonly width: number;
  readonly compressor: Compressor;
  readonly matrixCompressor?: Compressor;
  /** In units of the mean magnitude ‖x‖₁ / keep. With 0 every entry is an initiator. */
  readonly initiator: number;
}

/** The step of fast randomized iteration: `multiply` the compressed vectors, `compress` the product, and `observe`. */
export class ProjectorEngine extends IterateEngine {
  private readonly planner: SpawnPlanner;

  constructor(
    private readonly settings: EngineSettings,
    context: Context,
  ) {
    const { operator, width, matrixCompressor } = settings;
    super(operator, width, shardCount(settings), context);
    this.planner = new SpawnPlanner(operator, this.space.shards, width, matrixCompressor);
  }

  /** Compresses the vectors to start from, which every rank has. `path` names the random streams. */
  start(block: SparseBlock, path: string = 'iterate'): Iterate {
    const iterate = this.blank(path);
    this.product.assign(this.space.split(block));
    this.compress(iterate);
    this.observe(iterate);
    return iterate;
  }

  /** Sets `product` to (identity · I + slope · A) X, with vector c of X multiplied by `scales[c]`. */
  multiply(iterate: Iterate, identity: number, slope: number, scales: readonly number[]): void {
    const { compressor, initiator } = this.settings;
    this.loadDiagonal(iterate, identity, slope, scales);
    const factors = scales.map((scale) => slope * scale);
    // The slack lets entries of exactly the mean magnitude count, whatever the rounding.
    const initiatorFloors = iterate.norms.map((norm) => (initiator * norm * (1 - 1e-12)) / compressor.keep);
    this.spawn(this.planner.plan(iterate, { factors, initiatorFloors }, streamsOf(iterate).byShard));
  }

  /** Compresses each vector of `product` on its own, and makes that the iterate. */
  compress(iterate: Iterate): void {
    const streams = streamsOf(iterate);
    iterate.thresholds = iterate.thresholds.map((guess, c) =>
      compressColumn(this.product, c, this.settings.compressor, streams, guess),
    );
    this.adopt(iterate);
  }
}
