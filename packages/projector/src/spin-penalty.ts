import type { Communicator, SparseBlock, SparseColumns, SpinSymmetry } from '@ergode/kernel';
import { ShardedVector, VectorSpace } from '@ergode/sparse-vector';
import { applyOperator } from './apply';
import { operatorSum } from './operator-sum';
import { overlapsOf } from './overlaps';
import { selectStates } from './selected-ci';
import { spectrumEdge } from './time-step';

/** The least clearance above the wanted levels, as a share of their span. More would add noise and initiator bias. */
const CLEARANCE = 0.15;
const MOST_TRIES = 12;

/**
 * H + strength · (S² − S(S + 1)), for an operator that `sectorFor` gave. It leaves the states of spin S as they are,
 * and lifts every other by at least strength · (2S + 2).
 */
export function withSpinPenalty(operator: SparseColumns, totalSpin: number, strength: number): SparseColumns {
  if (!operator.spin || strength === 0) return operator;
  return operatorSum(operator, operator.spin.squared(), strength, totalSpin * (totalSpin + 1));
}

/** A strength that puts all other spins above the lowest `states` + 1 levels of spin S, by small selected CIs. */
export function penaltyStrength(
  operator: SparseColumns,
  communicator: Communicator,
  totalSpin: number,
  states: number,
): number {
  const { spin } = operator;
  const unwanted = spin?.dimensionAt(2 * totalSpin + 2) ?? 0;
  if (!spin || unwanted === 0) return 0;
  const roots = Math.min(states + 1, operator.dimension - unwanted);
  const solve = (strength: number): { values: number[]; intruder: number } => {
    const penalised = withSpinPenalty(operator, totalSpin, strength);
    const found = selectStates(penalised, communicator, { size: 100 * (roots + 1), roots, end: 'lowest' });
    // Halfway between S(S + 1) and the next value.
    const intruder = spinSquares(spin, found, communicator).findIndex((square) => square > (totalSpin + 1) ** 2);
    return { values: found.values, intruder };
  };
  const free = solve(0);
  const [ground] = free.values;
  // No unwanted level lies below this one.
  const floor = free.values.at(free.intruder) ?? ground;
  const width = spectrumEdge(operator, communicator, 'highest') - ground || 1;
  const liftOver = (top: number): number => Math.max(0, top - floor) + CLEARANCE * Math.max(top - ground, 0.01 * width);
  let lift = 1.25 * liftOver(free.values[roots - 1]);
  for (let tries = 1; ; tries++) {
    const strength = lift / (2 * totalSpin + 2);
    const { values, intruder } = solve(strength);
    const needed = liftOver(values[roots - 1]);
    if ((needed <= lift && intruder < 0) || tries === MOST_TRIES) return strength;
    lift = Math.max(1.1 * needed, (intruder < 0 ? 1 : 1.5) * lift);
  }
}

function spinSquares(spin: SpinSymmetry, vectors: SparseBlock, communicator: Communicator): number[] {
  const squared = spin.squared();
  const space = new VectorSpace(communicator, squared.keyWords, 1);
  const [parts, width] = [space.split(vectors), vectors.columns.length];
  const product = applyOperator(space, squared, parts, width);
  return overlapsOf(new ShardedVector(space, width).assign(parts), product).map((row, c) => row[c]);
}
