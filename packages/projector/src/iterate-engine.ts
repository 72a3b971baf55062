import { type Context, RunError, type SparseColumns, type StateFunction } from '@ergode/kernel';
import { dot, RandomStream } from '@ergode/numerics';
import {
  createBlock,
  keysOf,
  ShardedVector,
  spawn,
  type SpawnPlan,
  type Streams,
  VectorSpace,
  withRoom,
} from '@ergode/sparse-vector';
import { diagonalOf } from './apply';
import type { Iterate, IterateShard } from './iterate';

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
 * Moves an iterate into hash tables, where a step adds to it, and the survivors back out. How columns are sampled and
 * vectors thinned is left to a subclass. Every rank makes the same calls on its own shards.
 */
export class IterateEngine {
  readonly space: VectorSpace;
  /** The next vectors, before they are thinned. A method may change the values and add entries. */
  readonly product: ShardedVector;
  private readonly watched: (ShardedVector | StateFunction)[] = [];
  private samples: Record<number, number> = {};
  private found = new Int32Array(0);

  constructor(
    protected readonly operator: SparseColumns,
    width: number,
    shardCount: number,
    private readonly context: Context,
  ) {
    this.space = new VectorSpace(context.communicator, operator.keyWords, shardCount);
    this.product = new ShardedVector(this.space, width);
  }

  /** Adds fixed vectors to those that `observe` projects on, and gives the number of the first. Call before any step. */
  watch(vector: ShardedVector | StateFunction): number {
    const first = this.watchedColumns;
    this.watched.push(vector);
    return first;
  }

  /** Also updates `iterate.norms`, which the next step needs. With `projecting` off it skips the overlaps. */
  observe(iterate: Iterate, projecting: boolean = true): Observation {
    const { width } = this.product;
    const rows = 2 + (projecting ? this.watchedColumns : 0);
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
        for (let f = 1; f < rows - 1; f++) out[at + (f + 1) * width + c] = dot(values.subarray(0, count), cache[f]);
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

  /** An iterate with no entries. `path` names its random streams. */
  protected blank(path: string): Iterate {
    const { width } = this.product;
    return {
      shards: this.space.shards.own((shard) => ({
        ...createBlock(this.operator.keyWords, width),
        cache: Array.from({ length: 1 + this.watchedColumns }, () => new Float64Array(0)),
        random: this.context.random(`${path}/shard/${shard}`).state,
      })),
      random: this.context.random(`${path}/common`).state,
      norms: new Array<number>(width).fill(0),
      thresholds: new Array<number>(width).fill(0),
      samplingThreshold: 0,
    };
  }

  /** Sets `product` to (identity · I + slope · diag A) X, with vector c multiplied by `scales[c]`, in X's order. */
  protected loadDiagonal(iterate: Iterate, identity: number, slope: number, scales: readonly number[]): void {
    const { shards, keyWords } = this.space;
    for (let shard = shards.first; shard < shards.end; shard++) {
      const part = iterate.shards[shard];
      const table = this.product.tables[shard];
      table.load(keysOf(part, keyWords));
      table.setSupport(part.columns);
      for (let c = 0; c < scales.length; c++) {
        applyDiagonal(table.column(c), part.columns[c], part.cache[0], identity * scales[c], slope * scales[c]);
      }
    }
  }

  protected spawn(plans: Record<number, SpawnPlan>): void {
    this.samples = spawn(this.operator, plans, this.product);
  }

  /** Makes the nonzero entries of `product` the iterate. */
  protected adopt(iterate: Iterate): void {
    const { shards } = this.space;
    for (let shard = shards.first; shard < shards.end; shard++) this.adoptShard(shard, iterate.shards[shard]);
  }

  private get watchedColumns(): number {
    return this.watched.reduce((total, vector) => total + (typeof vector === 'function' ? 1 : vector.width), 0);
  }

  /** Copies a shard's survivors out of `product`. Those that were there before come first, and keep their cache. */
  private adoptShard(shard: number, part: IterateShard): void {
    const { operator } = this;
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
      if (typeof vector === 'function') {
        vector(fresh, part.cache[f++].subarray(old, count));
        continue;
      }
      const source = vector.tables[shard];
      source.find(fresh, found);
      for (let c = 0; c < vector.width; c++) lookUp(part.cache[f++].subarray(old, count), source.column(c), found);
    }
  }
}

export function streamsOf(iterate: Iterate): Streams {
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
