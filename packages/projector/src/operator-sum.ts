import {
  BATCH_SIZE,
  type ColumnEntries,
  type ColumnSampler,
  type SparseColumns,
  type SpectrumEnd,
} from '@ergode/kernel';
import { withRoom } from '@ergode/sparse-vector';

/** A growing store of column entries. */
class EntryStore implements ColumnEntries {
  keys = new Uint32Array(0);
  values = new Float64Array(0);
  readonly ends = new Uint32Array(BATCH_SIZE);

  constructor(private readonly keyWords: number) {}

  reserve(entries: number): void {
    this.keys = withRoom(this.keys, entries * this.keyWords);
    this.values = withRoom(this.values, entries);
  }

  /** Copies the entries from `start` up to `end` to position `at`, and gives the position after them. */
  copy(source: ColumnEntries, start: number, end: number, factor: number, at: number): number {
    const { keys, values, keyWords } = this;
    for (let i = start, to = at; i < end; i++) values[to++] = factor * source.values[i];
    for (let w = start * keyWords, to = at * keyWords; w < end * keyWords; w++) keys[to++] = source.keys[w];
    return at + end - start;
  }
}

/** A + weight · (B − offset), for two symmetric operators among the same keys. States are described as A does it. */
export function operatorSum(a: SparseColumns, b: SparseColumns, weight: number, offset: number): SparseColumns {
  const { keyWords } = a;
  const first = new EntryStore(keyWords);
  const joined = new EntryStore(keyWords);
  let extra = new Float64Array(0);

  /** A's entries are put aside before B is called, since the two may share their arrays. */
  const join = (columns: number, fromA: ColumnEntries, callB: () => ColumnEntries): ColumnEntries => {
    const count = fromA.ends[columns - 1];
    first.reserve(count);
    first.keys.set(fromA.keys.subarray(0, count * keyWords));
    first.values.set(fromA.values.subarray(0, count));
    first.ends.set(fromA.ends.subarray(0, columns));
    const second = callB();
    joined.reserve(count + second.ends[columns - 1]);
    for (let j = 0, at = 0; j < columns; j++) {
      at = joined.copy(first, j > 0 ? first.ends[j - 1] : 0, first.ends[j], 1, at);
      at = joined.ends[j] = joined.copy(second, j > 0 ? second.ends[j - 1] : 0, second.ends[j], weight, at);
    }
    return joined;
  };

  const sampler = (): ColumnSampler => {
    const [fromA, fromB] = [a.sampler?.(), b.sampler?.()];
    if (!fromA || !fromB) throw new TypeError('Both terms of a sum need a sampler.');
    return (keys, draws, random) =>
      join(keys.length / keyWords, fromA(keys, draws, random), () => fromB(keys, draws, random));
  };

  return {
    keyWords,
    dimension: a.dimension,
    symmetric: true,
    hamiltonian: a.hamiltonian,
    unit: a.unit,
    maxColumnLength: a.maxColumnLength + b.maxColumnLength,
    typicalColumnLength: a.typicalColumnLength + b.typicalColumnLength,
    memory: (a.memory ?? 0) + (b.memory ?? 0),
    irrep: a.irrep,
    spin: a.spin,
    fermions: a.fermions,
    diagonal(keys, out) {
      const count = keys.length / keyWords;
      a.diagonal(keys, out);
      b.diagonal(keys, (extra = withRoom(extra, count)).subarray(0, count));
      for (let j = 0; j < count; j++) out[j] += weight * (extra[j] - offset);
    },
    list: (keys) => join(keys.length / keyWords, a.list(keys), () => b.list(keys)),
    sampler: a.sampler && b.sampler && sampler,
    extremeStates: (end: SpectrumEnd, count: number) => a.extremeStates(end, count),
    parseState: (state) => a.parseState(state),
    formatState: (key) => a.formatState(key),
  };
}
