import { type Communicator, InputError, type SparseColumns } from '@ergode/kernel';
import { spectrumEdge } from '@ergode/projector';

/** Equal steps that end at one of the times to report. */
export interface Stretch {
  readonly end: number;
  readonly steps: number;
  readonly step: number;
}

/** Each step multiplies by exp(h · scale · centre) and by a Taylor polynomial in h · scale · (A − centre). */
export interface Schedule {
  readonly centre: number;
  readonly order: number;
  /** Ascending, with no time twice. A first one that ends at 0 has one step of no length. */
  readonly stretches: readonly Stretch[];
}

/** The relative error that all steps together may leave in any eigenvector's share. */
export const TOLERANCE = 2e-5;
/** A variational estimate of the spectrum is too narrow. */
const ESTIMATE_MARGIN = 1.5;
/** Beyond this reach, the polynomial's terms and their noise outgrow the result. */
const LONGEST_REACH = 8;

/** By default a step reaches 1 in units of the spectrum's radius: few steps, so few compressions that matter. */
export function planSteps(
  {
    operator,
    at,
    scale,
    timeStep,
  }: { operator: SparseColumns; at: readonly number[]; scale: number; timeStep?: number },
  communicator: Communicator,
): Schedule {
  const [low, high] = (['lowest', 'highest'] as const).map((end) => spectrumEdge(operator, communicator, end));
  const radius = (Math.abs(scale) * (high - low) * (operator.spectrum ? 1 : ESTIMATE_MARGIN)) / 2;
  if (timeStep !== undefined && timeStep * radius > LONGEST_REACH) {
    throw new InputError(
      `A time step of ${timeStep} is too long for this spectrum. It must be below ${(LONGEST_REACH / radius).toPrecision(3)}.`,
      {
        option: 'timeStep',
        hint: `Leave "timeStep" out, and the run takes about ${(1 / radius).toPrecision(2)}.`,
      },
    );
  }
  const ends = [...new Set(at)].sort((a, b) => a - b);
  const stretches = ends.map((end, k): Stretch => {
    const length = end - (ends[k - 1] ?? 0);
    const steps = Math.max(1, Math.ceil(length / (timeStep ?? 1 / radius) - 1e-9));
    return { end, steps, step: length / steps };
  });
  // On |z| ≤ θ the remainder, relative to exp(z), is at most exp(θ) θ^(p + 1) / (p + 1)!.
  const reach = radius * Math.max(...stretches.map(({ step }) => step));
  let error = (countSteps(stretches) * Math.exp(reach) * reach ** 2) / 2;
  let order = 1;
  while (error > TOLERANCE) error *= reach / (++order + 1);
  return { centre: (low + high) / 2, order, stretches };
}

export function countSteps(stretches: readonly Stretch[]): number {
  return stretches.reduce((total, { steps }) => total + steps, 0);
}
