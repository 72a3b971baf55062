import { type Compressor, type Context, RunError, type SparseBlock, type SparseColumns } from '@ergode/kernel';
import { RandomStream } from '@ergode/numerics';
import {
  compressColumn,
  createBlock,
  keysOf,
  ShardedVector,
  spawn,
  type Streams,
  VectorSpace,
  withRoom,
} from '@ergode/sparse-vector';
import { diagonalOf } from './apply';
import type { Iterate, IterateShard } from './iterate';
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

/** Sums over the compressed vectors. */
export interface Observation {
  /** The sum of each vector's entries. */
  readonly sums: Float64Array;
  /** `overlaps[f][c]` is watched column f times vector c. */
  readonly overlaps: Float64Array[];
  readonly states: number;
  /** Off-diagonal elements listed or drawn in the last product. */
  readonly samples: number;
}

/**
 * The step of every projector method: `multiply` the compressed vectors, `compress` the product, and `observe`.
 * Every rank makes the same calls on its own shards.
 */
export class ProjectorEngine {
  readonly space: VectorSpace;
  /** Between `multiply` and `compress`, a method may read and change it. */
  readonly product: ShardedVector;
  private readonly planner: SpawnPlanner;
  private readonly watched: ShardedVector[] = [];
  private samples: Record<number, number> = {};
  private found = new Int32Array(0);

  constructor(
    private readonly settings: EngineSettings,
    private readonly context: Context,
  ) {
    const { operator, width, matrixCompressor } = settings;
    this.space = new VectorSpace(context.communicator, operator.keyWords, shardCount(settings));
    this.product = new ShardedVector(this.space, width);
    this.planner = new SpawnPlanner(operator, this.space.shards, width, matrixCompressor);
  }

  /** Adds fixed vectors to those that `observe` projects on, and gives the number of the first. Call before `start`. */
  watch(vector: ShardedVector): number {
    const first = this.watchedColumns;
    this.watched.push(vector);
    return first;
  }

  /** Compresses the vectors to start from, which every rank holds whole. `path` names the random streams. */
  start(block: SparseBlock, path: string = 'iterate'): Iterate {
    const { width, operator } = this.settings;
    const iterate: Iterate = {
      shards: this.space.shards.own((shard) => ({
        ...createBlock(operator.keyWords, width),
        cache: Array.from({ length: 1 + this.watchedColumns }, () => new Float64Array(0)),
        random: this.context.random(`${path}/shard/${shard}`).state,
      })),
      random: this.context.random(`${path}/common`).state,
      norms: new Array<number>(width).fill(0),
      thresholds: new Array<number>(width).fill(0),
      samplingThreshold: 0,
    };
    this.product.assign(this.space.split(block));
    this.compress(iterate);
    this.observe(iterate);
    return iterate;
  }

  /** Sets `product` to (identity · I + slope · A) X, with vector c of X multiplied by `scales[c]`. */
  multiply(iterate: Iterate, identity: number, slope: number, scales: readonly number[]): void {
    const { operator, compressor, initiator } = this.settings;
    const { shards } = this.space;
    for (let shard = shards.first; shard < shards.end; shard++) {
      const part = iterate.shards[shard];
      const table = this.product.tables[shard];
      table.load(keysOf(part, operator.keyWords));
      table.setSupport(part.columns);
      for (let c = 0; c < scales.length; c++) {
        applyDiagonal(table.column(c), part.columns[c], part.cache[0], identity * scales[c], slope * scales[c]);
      }
    }
    const factors = scales.map((scale) => slope * scale);
    // The slack lets entries of exactly the mean magnitude count, whatever the rounding.
    const initiatorFloors = iterate.norms.map((norm) => (initiator * norm * (1 - 1e-12)) / compressor.keep);
    const plans = this.planner.plan(iterate, { factors, initiatorFloors }, streamsOf(iterate).byShard);
    this.samples = spawn(operator, plans, this.product);
  }

  /** Compresses each vector of `product` on its own, and makes that the iterate. */
  compress(iterate: Iterate): void {
    const streams = streamsOf(iterate);
    iterate.thresholds = iterate.thresholds.map((guess, c) =>
      compressColumn(this.product, c, this.settings.compressor, streams, guess),
    );
    const { shards } = this.space;
    for (let shard = shards.first; shard < shards.end; shard++) this.adopt(shard, iterate.shards[shard]);
  }

  /** Also updates `iterate.norms`, which `multiply` needs. */
  observe(iterate: Iterate): Observation {
    const { width } = this.settings;
    const rows = 2 + this.watchedColumns;
    const totals = this.space.shards.sum(rows * width + 2, (shard, out, at) => {
      const { count, columns, cache } = iterate.shards[shard];
      for (let c = 0; c < width; c++) {
        const values = columns[c];
        let norm = 0;
        let sum = 0;
        for (let i = 0; i < count; i++) {
          norm += Math.abs(values[i]);
          sum += values[i];
        }
        out[at + c] = norm;
        out[at + width + c] = sum;
        for (let f = 1; f < cache.length; f++) out[at + (f + 1) * width + c] = dot(cache[f], values, count);
      }
      out[at + rows * width] = count;
      out[at + rows * width + 1] = this.samples[shard] ?? 0;
    });
    const row = (index: number): Float64Array => totals.subarray(index * width, (index + 1) * width);
    iterate.norms = Array.from(row(0));
    if (!iterate.norms.every(Number.isFinite)) throw new RunError('The iteration diverged: the vector is not finite.');
    return {
      sums: row(1),
      overlaps: Array.from({ length: rows - 2 }, (_, f) => row(f + 2)),
      states: totals[rows * width],
      samples: totals[rows * width + 1],
    };
  }

  private get watchedColumns(): number {
    return this.watched.reduce((total, vector) => total + vector.width, 0);
  }

  /** Copies a shard's survivors out of `product`. Those that were there before come first, and keep their cache. */
  private adopt(shard: number, part: IterateShard): void {
    const { operator } = this.settings;
    const table = this.product.tables[shard];
    const origins = table.dropZeros();
    const { count } = table;
    const old = countBelow(origins, part.count);
    for (let f = 0; f < part.cache.length; f++) {
      moveToFront((part.cache[f] = withRoom(part.cache[f], count)), origins, old);
    }
    part.count = count;
    (part.keys = withRoom(part.keys, count * operator.keyWords)).set(table.keys());
    for (let c = 0; c < table.width; c++) (part.columns[c] = withRoom(part.columns[c], count)).set(table.column(c));

    const fresh = part.keys.subarray(old * operator.keyWords, count * operator.keyWords);
    diagonalOf(operator, fresh, part.cache[0].subarray(old, count));
    const found = (this.found = withRoom(this.found, count - old));
    let f = 1;
    for (const vector of this.watched) {
      const source = vector.tables[shard];
      source.find(fresh, found);
      for (let c = 0; c < vector.width; c++) lookUp(part.cache[f++].subarray(old, count), source.column(c), found);
    }
  }
}

function streamsOf(iterate: Iterate): Streams {
  const byShard: Streams['byShard'] = {};
  for (const shard in iterate.shards) byShard[shard] = new RandomStream(iterate.shards[shard].random);
  return { common: new RandomStream(iterate.random), byShard };
}

function applyDiagonal(
  out: Float64Array,
  x: Float64Array,
  diagonal: Float64Array,
  identity: number,
  slope: number,
): void {
  for (let i = 0; i < out.length; i++) out[i] = (identity + slope * diagonal[i]) * x[i];
}

function dot(a: Float64Array, b: Float64Array, count: number): number {
  let sum = 0;
  for (let i = 0; i < count; i++) sum += a[i] * b[i];
  return sum;
}

/** Binary search in an ascending array. */
function countBelow(ascending: Uint32Array, limit: number): number {
  let low = 0;
  for (let high = ascending.length; low < high;) {
    const middle = (low + high) >>> 1;
    if (ascending[middle] < limit) low = middle + 1;
    else high = middle;
  }
  return low;
}

function moveToFront(values: Float64Array, origins: Uint32Array, count: number): void {
  for (let i = 0; i < count; i++) values[i] = values[origins[i]];
}

/** Writes 0 for an entry of -1, without a branch. */
function lookUp(out: Float64Array, values: Float64Array, entries: Int32Array): void {
  if (values.length === 0) return void out.fill(0);
  for (let i = 0; i < out.length; i++) {
    const missing = entries[i] >> 31;
    out[i] = values[entries[i] - missing] * (1 + missing);
  }
}
