import type { Communicator, SparseBlock, SparseColumns, SpectrumEnd } from '@ergode/kernel';
import { countLargest, type ShardedVector, shardCountFor, VectorSpace } from '@ergode/sparse-vector';
import { applyOperator, diagonalOf, reachOf } from './apply';
import { screeningFloor } from './screening';
import { Subspace, type SubspaceRoots } from './subspace';

export interface Selection {
  readonly size: number;
  readonly roots: number;
  readonly end: SpectrumEnd;
  /** Further roots to follow while they may still overtake. A hidden symmetry can make the first one the wrong one. */
  readonly spareRoots?: number;
  /** On the residual within the chosen states. The default suits a trial vector, whose residual outside is larger. */
  readonly tolerance?: number;
}

export interface SelectedStates extends SparseBlock {
  /** The variational eigenvalue of each column. */
  readonly values: number[];
  readonly converged: boolean;
}

/** A matrix with short columns may add only a few states in each round. */
const MOST_ROUNDS = 50;
/** States are ranked by the largest contributions only: this many for each state at hand, and more for several roots. */
const CONTRIBUTIONS_PER_STATE = 120;

/**
 * Selected configuration interaction: starts from the size/5 states of most extreme diagonal, and doubles them with
 * those whose first-order coefficients, summed in square over the roots, are largest. Every rank gets the same.
 */
export function selectStates(
  operator: SparseColumns,
  communicator: Communicator,
  selection: Selection,
): SelectedStates {
  const { roots, end, spareRoots = 3 } = selection;
  const size = Math.min(operator.dimension, Math.max(selection.size, roots));
  const whole = size === operator.dimension;
  const space = new VectorSpace(communicator, operator.keyWords, shardCountFor(reachOf(operator, size) / 16));
  const subspace = new Subspace(operator, communicator);
  const seeds = whole ? size : Math.min(size, Math.max(Math.ceil(size / 5), 2 * (roots + spareRoots)));
  subspace.add(communicator.share(() => operator.extremeStates(end, seeds)));

  let followed = subspace.solve(Math.min(subspace.count, roots + spareRoots), end, 1e-3);
  for (let round = 0; subspace.count < size && round < MOST_ROUNDS; round++) {
    const { coefficients, corrections } = firstOrder(space, operator, subspace, followed);
    const kept = contenders(followed.values, corrections, roots, end);
    const added = largestRows(coefficients, kept, Math.min(subspace.count, size - subspace.count)).keys;
    coefficients.dispose();
    if (added.length === 0) break;
    subspace.add(added);
    const start = kept.map((root) => followed.vectors[root]);
    followed = subspace.solve(Math.max(kept.length, Math.min(roots, subspace.count)), end, 1e-3, start);
  }
  const { values, vectors, converged } = subspace.solve(
    followed.values.length,
    end,
    selection.tolerance ?? (whole ? 1e-9 : 1e-4),
    followed.vectors,
  );
  return {
    count: subspace.count,
    keys: subspace.keys,
    columns: vectors.slice(0, roots),
    values: values.slice(0, roots),
    converged,
  };
}

/**
 * The first-order coefficient of every outside state, and the size of each root's second-order correction. They come
 * from the 2 × 2 problem of the root and the state, which stays finite when the two are degenerate.
 */
function firstOrder(
  space: VectorSpace,
  operator: SparseColumns,
  subspace: Subspace,
  { values, vectors }: SubspaceRoots,
): { coefficients: ShardedVector; corrections: Float64Array } {
  const block = { count: subspace.count, keys: subspace.keys, columns: vectors };
  const parts = space.split(block);
  const wanted = CONTRIBUTIONS_PER_STATE * block.count * Math.sqrt(vectors.length);
  const floor = space.shards.communicator.share(() => screeningFloor(operator, block, wanted));
  const coefficients = applyOperator(space, operator, parts, vectors.length, 0, floor);
  const corrections = space.shards.sum(vectors.length, (shard, out, at) => {
    const table = coefficients.tables[shard];
    const diagonal = diagonalOf(operator, table.keys());
    const inside = parts[shard].count;
    for (let root = 0; root < values.length; root++) {
      out[at + root] = toCoefficients(table.column(root).fill(0, 0, inside), diagonal, values[root]);
    }
  });
  return { coefficients, corrections };
}

/** The wanted roots, and the spare ones that could pass the last of them if the corrections are a quarter out. */
export function contenders(
  values: readonly number[],
  corrections: Float64Array,
  roots: number,
  end: SpectrumEnd,
): number[] {
  const corrected = (root: number, share: number): number =>
    (end === 'lowest' ? values[root] : -values[root]) - share * corrections[root];
  const all = values.map((_, root) => root);
  const bar = Math.max(...all.slice(0, roots).map((root) => corrected(root, 0.75)));
  return all.filter((root) => root < roots || corrected(root, 1.25) < bar);
}

/** The `count` entries with the largest sum of squares over some columns, which is column 0. The vector is used up. */
export function largestRows(vector: ShardedVector, columns: readonly number[], count: number): SparseBlock {
  const { shards } = vector.space;
  for (const table of Object.values(vector.tables)) {
    const scores = new Float64Array(table.count);
    for (const column of columns) addSquares(scores, table.column(column));
    table.column(0).set(scores);
    for (let column = 1; column < vector.width; column++) table.column(column).fill(0);
  }
  const { budgets, floor } = countLargest(shards, (shard, ...rest) => vector.tables[shard].measure(0, ...rest), count);
  for (let shard = shards.first; shard < shards.end; shard++) {
    const scores = vector.tables[shard].column(0);
    const candidates = zeroBelow(scores, floor);
    for (const tied of candidates.sort((a, b) => scores[b] - scores[a]).slice(budgets[shard])) scores[tied] = 0;
  }
  return vector.collect();
}

/** Turns couplings into coefficients in place, and gives the sum of their products. */
function toCoefficients(couplings: Float64Array, diagonal: Float64Array, value: number): number {
  let correction = 0;
  for (let i = 0; i < couplings.length; i++) {
    const coupling = couplings[i];
    const halfGap = Math.abs(diagonal[i] - value) / 2;
    couplings[i] = coupling / (halfGap + Math.sqrt(halfGap * halfGap + coupling * coupling) + 1e-300);
    correction += coupling * couplings[i];
  }
  return correction;
}

function addSquares(sums: Float64Array, values: Float64Array): void {
  for (let i = 0; i < sums.length; i++) sums[i] += values[i] * values[i];
}

/** Gives the positions of what is left. */
function zeroBelow(values: Float64Array, floor: number): number[] {
  const left: number[] = [];
  for (let i = 0; i < values.length; i++) {
    if (values[i] >= floor) left.push(i);
    else values[i] = 0;
  }
  return left;
}
