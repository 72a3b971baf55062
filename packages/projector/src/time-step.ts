import { type Communicator, InputError, type SparseColumns, type SpectrumEnd } from '@ergode/kernel';
import { selectStates } from './selected-ci';

/** Enough states to place an end of the spectrum to a few percent of its width. */
const EDGE_STATES = 64;

/** The operator's own bound on one end of its spectrum, or else a variational estimate. */
export function spectrumEdge(operator: SparseColumns, communicator: Communicator, end: SpectrumEnd): number {
  if (operator.spectrum) return operator.spectrum[end];
  if (!operator.symmetric) {
    throw new InputError(
      `This operator is not symmetric and gives no bounds on its spectrum, so its ${end} eigenvalue is out of reach.`,
    );
  }
  return selectStates(operator, communicator, { size: EDGE_STATES, roots: 1, end, spareRoots: 0 }).values[0];
}

export function oppositeEnd(end: SpectrumEnd): SpectrumEnd {
  return end === 'lowest' ? 'highest' : 'lowest';
}

/** The ε for which I ∓ ε (A − origin) maps the far end of the spectrum to 0. */
export function automaticTimeStep(
  operator: SparseColumns,
  communicator: Communicator,
  end: SpectrumEnd,
  origin: number,
): number {
  const width = Math.abs(spectrumEdge(operator, communicator, oppositeEnd(end)) - origin);
  // A spectrum with no width takes any step.
  return width > 1e-12 * Math.abs(origin) ? 1 / width : 1;
}

/** Refuses a step for which the far end of the spectrum would grow faster than the wanted one. */
export function checkTimeStep(operator: SparseColumns, communicator: Communicator, timeStep: number): void {
  const width = spectrumEdge(operator, communicator, 'highest') - spectrumEdge(operator, communicator, 'lowest');
  if (timeStep * width <= 2) return;
  const unit = operator.unit ? ` ${operator.unit}` : '';
  throw new InputError(
    `A time step of ${timeStep} is unstable: the spectrum spans about ${width.toPrecision(3)}${unit}, ` +
      `so the step must be below ${(2 / width).toPrecision(3)}.`,
    { option: 'timeStep', hint: `Leave "timeStep" out, and the run takes about ${(1 / width).toPrecision(2)}.` },
  );
}
