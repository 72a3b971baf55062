import type { Communicator, SparseColumns } from '@ergode/kernel';
import { operatorSum } from './operator-sum';
import { selectStates } from './selected-ci';
import { spectrumEdge } from './time-step';

/** The penalty lifts other spins this many times the span of the wanted levels. More would only add noise. */
const MARGIN = 1.5;
const MOST_TRIES = 12;

/**
 * H + strength · (S² − S(S + 1)), for an operator that `sectorFor` gave. It leaves the states of spin S as they are,
 * and lifts every other by at least strength · (2S + 2).
 */
export function withSpinPenalty(operator: SparseColumns, totalSpin: number, strength: number): SparseColumns {
  if (!operator.spin || strength === 0) return operator;
  return operatorSum(operator, operator.spin.squared(), strength, totalSpin * (totalSpin + 1));
}

/** A strength that puts all other spins well above the lowest `states` + 1 levels of spin S, by small selected CIs. */
export function penaltyStrength(
  operator: SparseColumns,
  communicator: Communicator,
  totalSpin: number,
  states: number,
): number {
  const unwanted = operator.spin?.dimensionAt(2 * totalSpin + 2) ?? 0;
  if (unwanted === 0) return 0;
  const roots = Math.min(states + 1, operator.dimension - unwanted);
  const levels = (strength: number): number[] => {
    const penalised = withSpinPenalty(operator, totalSpin, strength);
    return selectStates(penalised, communicator, { size: 100 * (roots + 1), roots, end: 'lowest' }).values;
  };
  const free = levels(0);
  const width = spectrumEdge(operator, communicator, 'highest') - free[0] || 1;
  let span = Math.max(free[roots - 1] - free[0], 1e-3 * width);
  for (let tries = 1; ; tries++) {
    const strength = (1.25 * MARGIN * span) / (2 * totalSpin + 2);
    const reached = levels(strength)[roots - 1] - free[0];
    if (reached <= 1.25 * span || tries === MOST_TRIES) return strength;
    span = reached;
  }
}
