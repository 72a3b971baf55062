// Nesterov's dual averaging of a log step size. Hoffman and Gelman (2014), section 3.2.

const GAMMA = 0.05;
const T0 = 10;
const KAPPA = 0.75;
/** The first iterates lie near ten times the start, so an average of fewer than these is too large. */
const SETTLING_UPDATES = 10;
/** Keeps the step a positive number on a chain that rejects everything. */
const LEAST_LOG_STEP = -300;

export interface DualAveraging {
  readonly start: number;
  count: number;
  shortfall: number;
  meanLogStep: number;
}

export function startAveraging(start: number): DualAveraging {
  return { start, count: 0, shortfall: 0, meanLogStep: Math.log(start) };
}

/** Gives the next step size. `shortfall` is the wanted acceptance less the one seen. */
export function updateAveraging(state: DualAveraging, shortfall: number, largest: number): number {
  const count = ++state.count;
  state.shortfall += (shortfall - state.shortfall) / (count + T0);
  const free = Math.log(10 * state.start) - (state.shortfall * Math.sqrt(count)) / GAMMA;
  const logStep = Math.max(LEAST_LOG_STEP, Math.min(free, Math.log(largest)));
  state.meanLogStep += (logStep - state.meanLogStep) * count ** -KAPPA;
  return Math.exp(logStep);
}

export function averagedStep({ start, count, meanLogStep }: DualAveraging): number {
  return Math.min(Math.exp(meanLogStep), count < SETTLING_UPDATES ? start : Infinity);
}
