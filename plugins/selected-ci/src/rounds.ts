import type { Context, SparseBlock, SparseColumns, SpectrumEnd } from '@ergode/kernel';
import { contenders, penaltyStrength, selectStates, withSpinPenalty } from '@ergode/projector';
import { HeapPool } from '@ergode/sparse-vector';
import { type Estimate, extrapolate } from './extrapolate';
import { secondOrder } from './second-order';
import { solveAmong } from './variational';

export interface SelectionProblem {
  readonly operator: SparseColumns;
  readonly ends: readonly SpectrumEnd[];
  readonly states: number;
  /** From `states` to the dimension. */
  readonly size: number;
  readonly totalSpin: number | undefined;
}

export interface Level extends Estimate {
  readonly extrapolated: number | null;
  /** The squared norm of its first-order vector. */
  readonly weight: number;
  readonly spinSquared?: number;
  readonly vector: SparseBlock;
}

/** The levels at one end of the spectrum, which share their keys. */
interface Found {
  readonly keys: Uint32Array;
  readonly levels: (Omit<Level, 'vector'> & { readonly coefficients: Float64Array })[];
}

export function levelsOf({ keys, levels }: Found): Level[] {
  return levels.map(({ coefficients, ...level }) => ({
    ...level,
    vector: { count: coefficients.length, keys, columns: [coefficients] },
  }));
}

export interface SelectionState {
  steps: number;
  /** Of the penalty on S². */
  strength: number;
  /** One for each end that is done. */
  found: Found[];
  /** The wanted levels in each round at this end. */
  history: Estimate[][];
  /** The states of the next round, with the last round's vectors, and how many others each state reached then. */
  next?: SparseBlock & { reachEach: number };
}

/** Roots beyond the wanted ones that are followed while their corrections may still put them first. */
export const SPARE_ROOTS = 3;
/** The first round has about this many states at most, and no more than an eighth of all. */
const FIRST_SIZE = 2000;
/** A matrix with short columns may add only a few states in each round. */
const MOST_ROUNDS = 60;

/** The sizes of the rounds, each twice the last. A whole sector needs only one. */
export function roundSizes({ operator, size, states }: SelectionProblem): number[] {
  if (size === operator.dimension) return [size];
  const halvings = Math.max(3, Math.ceil(Math.log2(size / FIRST_SIZE)));
  const sizes = Array.from({ length: halvings }, (_, round) => Math.ceil(size / 2 ** (halvings - round)));
  return [...sizes.filter((each) => each >= 2 * (states + SPARE_ROOTS)), size];
}

/** Diagonalise, take the correction, and add the states that matter most to it (Huron, Malrieu and Rancurel 1973). */
export class Rounds {
  private readonly pool = new HeapPool();

  constructor(
    private readonly problem: SelectionProblem,
    private readonly context: Context,
  ) {}

  begin(): SelectionState {
    const { operator, totalSpin, states } = this.problem;
    const { communicator } = this.context;
    const strength = totalSpin === undefined ? 0 : penaltyStrength(operator, communicator, totalSpin, states);
    return { steps: 0, strength, found: [], history: [] };
  }

  /** One round. Gives its first level, and the number of states. */
  advance(state: SelectionState): Estimate & { size: number } {
    const { operator, ends, states, size, totalSpin = 0 } = this.problem;
    const { communicator } = this.context;
    const end = ends[state.found.length];
    const outwards = end === 'lowest' ? -1 : 1;
    const sizes = roundSizes(this.problem);
    const penalised = withSpinPenalty(operator, totalSpin, state.strength);
    const start = state.next ?? {
      ...selectStates(penalised, communicator, { size: sizes[0], roots: Math.min(size, states + SPARE_ROOTS), end }),
      reachEach: operator.typicalColumnLength,
    };
    this.context.status(`selected CI among ${start.count} states`);
    const roots = solveAmong(penalised, communicator, start, end);

    const nextSize = state.history.length + 1 < MOST_ROUNDS ? sizes.find((each) => each > roots.count) : undefined;
    // The penalty would widen every gap, so the correction is that of the operator itself, from its mean in each root.
    const means = roots.values.map(
      (value, root) => value - state.strength * ((roots.spinSquared?.[root] ?? 0) - totalSpin * (totalSpin + 1)),
    );
    const { corrections, weights, reached, chosen } = secondOrder(operator, communicator, this.pool, {
      roots,
      values: means,
      outwards,
      reach: Math.min(operator.dimension, roots.count * (1 + start.reachEach)),
      wanted: (nextSize ?? roots.count) - roots.count,
    });
    const rankOf = (root: number): number => -outwards * (roots.values[root] + corrections[root]);
    const levels = means
      .map((mean, root) => ({ root, value: mean + corrections[root], correction: corrections[root] }))
      .sort((a, b) => rankOf(a.root) - rankOf(b.root))
      .slice(0, states)
      .sort((a, b) => outwards * (b.value - a.value));
    state.history.push(levels.map(({ value, correction }) => ({ value, correction })));
    state.steps++;

    if (chosen.length > 0) {
      const keys = new Uint32Array(roots.keys.length + chosen.length);
      keys.set(roots.keys);
      keys.set(chosen, roots.keys.length);
      const gains = Float64Array.from(corrections, Math.abs);
      const last = Math.max(...contenders(roots.values, gains, states, end), ...levels.map(({ root }) => root));
      const columns = roots.columns.slice(0, last + 1);
      state.next = { count: keys.length / operator.keyWords, keys, columns, reachEach: reached / roots.count };
    } else {
      state.found.push({
        keys: roots.keys,
        levels: levels.map(({ root, value, correction }, rank) => ({
          value,
          correction,
          extrapolated: extrapolate(state.history.map((round) => round[rank])),
          weight: weights[root],
          spinSquared: roots.spinSquared?.[root],
          coefficients: roots.columns[root],
        })),
      });
      state.history = [];
      delete state.next;
    }
    return { ...levels[0], size: roots.count };
  }
}
