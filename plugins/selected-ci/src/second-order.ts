import {
  BATCH_SIZE,
  type ColumnEntries,
  type Communicator,
  type SparseBlock,
  type SparseColumns,
} from '@ergode/kernel';
import { applyOperator, diagonalOf, largestRows } from '@ergode/projector';
import { createBlock, type HeapPool, pickEntries, shardCountFor, Table, VectorSpace } from '@ergode/sparse-vector';

/** The states outside the selection are taken in batches whose table has about this many bytes. */
export const BATCH_BYTES = 2 ** 30;
/** Contributions are streamed, so a shard may hold several times what fits the cache at once. */
const ENTRIES_PER_SLOT = 16;
/** A coupling below this share of its diagonal elements is what rounding left of a cancellation. */
const ROUNDING = 1e-14;

export interface Request {
  /** The roots, and the values from which the gaps are measured. */
  readonly roots: SparseBlock;
  readonly values: readonly number[];
  /** −1 for the lowest end: a state with no gap pushes a root that way. */
  readonly outwards: number;
  /** About how many outside states the roots reach. */
  readonly reach: number;
  /** How many of them to choose. */
  readonly wanted: number;
}

export interface SecondOrder {
  readonly corrections: number[];
  /** The squared norm of each root's first-order vector. */
  readonly weights: number[];
  readonly reached: number;
  /** The states with the largest first-order coefficients, summed in square over the roots. */
  readonly chosen: Uint32Array;
}

/** The operator without the rows that hash to other batches. */
function rowsOfBatch(operator: SparseColumns, batch: number, batches: number): SparseColumns {
  const { keyWords } = operator;
  const room = Math.max(BATCH_SIZE, operator.maxColumnLength) + 1;
  const [keys, values, ends] = [new Uint32Array(room * keyWords), new Float64Array(room), new Uint32Array(BATCH_SIZE)];
  const list = (parents: Uint32Array): ColumnEntries => {
    const all = operator.list(parents);
    for (let j = 0, at = 0, kept = 0; j * keyWords < parents.length; j++) {
      for (const end = all.ends[j]; at < end; at++) {
        let hash = 0;
        for (let w = 0; w < keyWords; w++) {
          const word = (keys[kept * keyWords + w] = all.keys[at * keyWords + w]);
          hash = Math.imul(hash ^ (hash >>> 15) ^ word, 0x2c1b3c6d);
        }
        values[kept] = all.values[at];
        kept += +(Math.imul(hash >>> 16, batches) >>> 16 === batch);
      }
      ends[j] = kept;
    }
    return { keys, values, ends };
  };
  const diagonal = (parents: Uint32Array, out: Float64Array): void => operator.diagonal(parents, out);
  return Object.create(operator, { list: { value: list }, diagonal: { value: diagonal } }) as SparseColumns;
}

/**
 * Turns couplings V into coefficients V / (E − H_aa) in place, and gives Σ V² / (E − H_aa) and their squared norm.
 * A state whose gap is below its coupling gets the eigenvector of the 2 × 2 problem instead, which stays finite.
 */
function epsteinNesbet(couplings: Float64Array, diagonal: Float64Array, value: number, outwards: number): number[] {
  let correction = 0;
  let weight = 0;
  for (let i = 0; i < couplings.length; i++) {
    const coupling = couplings[i];
    const gap = value - diagonal[i];
    let coefficient = 0;
    if (Math.abs(gap) > Math.abs(coupling)) coefficient = coupling / gap;
    else if (Math.abs(coupling) > ROUNDING * Math.abs(value)) {
      coefficient = coupling / (gap / 2 + (Math.sign(gap) || outwards) * Math.hypot(gap / 2, coupling));
    }
    couplings[i] = coefficient;
    correction += coupling * coefficient;
    weight += coefficient * coefficient;
  }
  return [correction, weight];
}

/** The `count` entries of two blocks whose first column is largest. */
function largestOf(a: SparseBlock, b: SparseBlock, keyWords: number, count: number): SparseBlock {
  if (a.count === 0) return b;
  const both = createBlock(keyWords, 1, a.count + b.count);
  const [scores] = both.columns;
  both.keys.set(a.keys);
  both.keys.set(b.keys, a.keys.length);
  scores.set(a.columns[0]);
  scores.set(b.columns[0], a.count);
  const ranked = [...scores.keys()].sort((i, j) => scores[j] - scores[i]);
  return pickEntries(both, keyWords, ranked.slice(0, count));
}

export function batchShards(entries: number): number {
  return shardCountFor(entries / ENTRIES_PER_SLOT);
}

/** The whole Epstein-Nesbet correction of each root, with no screening. Every rank gets the same. */
export function secondOrder(
  operator: SparseColumns,
  communicator: Communicator,
  pool: HeapPool,
  { roots, values, outwards, reach, wanted }: Request,
  batchBytes: number = BATCH_BYTES,
): SecondOrder {
  const { keyWords } = operator;
  const width = values.length;
  const batches = Math.max(1, Math.ceil((reach * Table.bytesPerEntry(keyWords, width)) / batchBytes));
  const space = new VectorSpace(communicator, keyWords, batchShards(reach / batches), pool);
  const parts = space.split(roots);
  const totals = new Float64Array(2 * width + 1);
  let chosen = createBlock(keyWords, 1);
  for (let batch = 0; batch < batches; batch++) {
    const rows = batches > 1 ? rowsOfBatch(operator, batch, batches) : operator;
    const couplings = applyOperator(space, rows, parts, width);
    const sums = space.shards.sum(totals.length, (shard, out, at) => {
      const table = couplings.tables[shard];
      const diagonal = diagonalOf(operator, table.keys());
      const inside = parts[shard].count;
      values.forEach((value, root) => {
        out.set(epsteinNesbet(table.column(root).fill(0, 0, inside), diagonal, value, outwards), at + 2 * root);
      });
      out[at + 2 * width] = table.count - inside;
    });
    sums.forEach((sum, i) => (totals[i] += sum));
    if (wanted > 0) chosen = largestOf(chosen, largestRows(couplings, [...values.keys()], wanted), keyWords, wanted);
    couplings.dispose();
  }
  return {
    corrections: values.map((_, root) => totals[2 * root]),
    weights: values.map((_, root) => totals[2 * root + 1]),
    reached: totals[2 * width],
    chosen: chosen.keys,
  };
}
