import {
  BATCH_SIZE,
  type ColumnSampler,
  type Context,
  type Random,
  type SparseBlock,
  type SparseColumns,
} from '@ergode/kernel';
import {
  type Iterate,
  IterateEngine,
  type IterateShard,
  shardCount,
  type StepBudget,
  streamsOf,
} from '@ergode/projector';
import { Parents, withRoom } from '@ergode/sparse-vector';

/** Each walker is at most one entry, and makes one draw. */
export function walkerBudget(operator: SparseColumns, walkers: number): StepBudget {
  return { operator, width: 1, compressor: { keep: walkers }, matrixCompressor: { keep: walkers } };
}

/** Rounds each value up or down, so that its mean is kept. */
function roundAtRandom(values: Float64Array, random: Random): void {
  for (let i = 0; i < values.length; i++) values[i] = Math.floor(values[i] + random.uniform());
}

/** Turns each draw into a whole number of children, −ε H_ij / p(i|j) on average, and drops those with none. */
function spawning(sampler: ColumnSampler, keyWords: number, timeStep: number): ColumnSampler {
  const children = { keys: new Uint32Array(0), values: new Float64Array(0), ends: new Uint32Array(BATCH_SIZE) };
  return (parents, draws, random) => {
    const drawn = sampler(parents, draws, random);
    const most = drawn.ends[draws.length - 1];
    const keys = (children.keys = withRoom(children.keys, most * keyWords));
    const values = (children.values = withRoom(children.values, most));
    for (let j = 0, from = 0, to = 0; j < draws.length; j++) {
      for (const end = drawn.ends[j]; from < end; from++) {
        const count = Math.floor(random.uniform() - timeStep * drawn.values[from]);
        if (count === 0) continue;
        for (let w = 0; w < keyWords; w++) keys[to * keyWords + w] = drawn.keys[from * keyWords + w];
        values[to++] = count;
      }
      children.ends[j] = to;
    }
    return children;
  };
}

/** One draw for each walker, with the walker's sign. */
function listParents(parents: Parents, { count, keys, columns: [walkers] }: IterateShard, initiator: number): void {
  const { keyWords } = parents;
  let to = 0;
  parents.reserve(count);
  for (let i = 0; i < count; i++) {
    const size = Math.abs(walkers[i]);
    if (size > BATCH_SIZE) parents.reserve(to + count - i + Math.ceil(size / BATCH_SIZE));
    for (let left = size; left > 0; left -= BATCH_SIZE, to++) {
      for (let w = 0; w < keyWords; w++) parents.keys[to * keyWords + w] = keys[i * keyWords + w];
      parents.draws[to] = Math.min(left, BATCH_SIZE);
      parents.weights[to] = Math.sign(walkers[i]);
      parents.initiators[to] = +(size > initiator);
    }
  }
  parents.count = to;
}

/** Signed whole walkers that spawn, die or clone, and annihilate. Booth, Thom and Alavi (2009). */
export class WalkerEngine extends IterateEngine {
  private readonly none: Parents;
  private readonly parents: Record<number, Parents>;

  constructor(
    operator: SparseColumns,
    private readonly walkers: number,
    private readonly initiator: number,
    context: Context,
  ) {
    super(operator, 1, shardCount(walkerBudget(operator, walkers)), context);
    this.none = new Parents(operator.keyWords, 1);
    this.parents = this.space.shards.own(() => new Parents(operator.keyWords, 1));
  }

  /** Spreads the whole population over a vector. */
  start({ count, keys, columns: [values] }: SparseBlock): Iterate {
    const iterate = this.blank('walkers');
    const norm = values.subarray(0, count).reduce((sum, value) => sum + Math.abs(value), 0);
    // One offset along the running total leaves exactly `walkers` of them.
    let total = streamsOf(iterate).common.uniform();
    const counts = values.subarray(0, count).map((value) => {
      const before = Math.floor(total);
      total += (this.walkers * Math.abs(value)) / norm;
      return Math.sign(value) * (Math.floor(total) - before);
    });
    this.product.assign(this.space.split({ count, keys, columns: [counts] }));
    this.adopt(iterate);
    this.observe(iterate);
    return iterate;
  }

  /** Gives the step that applies I − ε (H − shift) on average. */
  stepper(sampler: ColumnSampler, timeStep: number): (iterate: Iterate, shift: number) => void {
    const children = spawning(sampler, this.operator.keyWords, timeStep);
    return (iterate, shift) => {
      const { byShard } = streamsOf(iterate);
      this.loadDiagonal(iterate, 1 + timeStep * shift, -timeStep, [1]);
      const plans = this.space.shards.own((shard) => {
        const [parents, random] = [this.parents[shard], byShard[shard]];
        roundAtRandom(this.product.tables[shard].column(0), random);
        listParents(parents, iterate.shards[shard], this.initiator);
        return { listed: this.none, sampled: { parents, sampler: children, random } };
      });
      this.spawn(plans);
      this.adopt(iterate);
    };
  }
}
