import type { Concern } from '@ergode/kernel';

/** A chain with fewer draws gives no error. */
const FEWEST_DRAWS = 6;

/** Why a series has no error bar, or one of 0. */
export interface Fault {
  readonly kind: 'not finite' | 'short' | 'constant' | 'stuck';
  /** About this series alone. */
  readonly warning: string;
  readonly concern: Concern;
}

export interface Survey {
  /** Taken about the first draw, so that a constant series gives that constant to the last bit. */
  readonly mean: number;
  /** The greatest distance of a draw from the mean. */
  readonly scale: number;
  readonly fault?: Fault;
}

function surveyChain(chain: Float64Array, origin: number): { mean: number; low: number; high: number } {
  let sum = 0;
  let low = Infinity;
  let high = -Infinity;
  for (let i = 0; i < chain.length; i++) {
    const draw = chain[i];
    sum += draw - origin;
    if (draw < low) low = draw;
    if (draw > high) high = draw;
  }
  return { mean: sum / chain.length, low, high };
}

function notFinite(subject: string, chains: readonly Float64Array[]): Fault | undefined {
  for (const [c, chain] of chains.entries()) {
    const row = chain.findIndex((draw) => !Number.isFinite(draw));
    if (row < 0) continue;
    const detail = `${chain[row]} in row ${row + 1}${chains.length > 1 ? ` of chain ${c + 1}` : ''}`;
    const advice = 'Nothing is reported for such a variable. Rows count the draws that were kept.';
    return {
      kind: 'not finite',
      warning: `${subject} is ${detail}, so it has no error bar.`,
      concern: { problem: 'A draw is missing or infinite', advice, detail, lasting: true },
    };
  }
  return undefined;
}

function tooShort(subject: string, length: number): Fault {
  return {
    kind: 'short',
    warning: `${subject} is too short (${length} of at least ${FEWEST_DRAWS} steps), so it has no error bar.`,
    concern: {
      problem: 'The chains are too short',
      advice: `Errors and diagnostics need at least ${FEWEST_DRAWS} draws in each chain, and there are ${length}. Take more.`,
    },
  };
}

function constant(subject: string, lasting: boolean): Fault {
  return {
    kind: 'constant',
    warning: `${subject} is constant, so its error is 0 and it has no autocorrelation time.`,
    concern: {
      problem: 'The draws are constant',
      advice:
        'A constant has no effective sample size, R-hat or autocorrelation time. ' +
        'If it should vary, its error of 0 is false: the sampler is stuck, or an event is too rare for this run.',
      lasting,
    },
  };
}

function stuck(name: string, chain: number): Fault {
  return {
    kind: 'stuck',
    warning: `Chain ${chain + 1} of "${name}" is stuck at a constant value, so the series has no error bar.`,
    concern: {
      problem: 'A chain is stuck at a constant value',
      detail: `chain ${chain + 1}`,
      advice:
        'Such a variable has no effective sample size, R-hat or autocorrelation time, and its mean cannot be trusted. ' +
        'Take smaller steps or a longer warm-up, or start elsewhere.',
    },
  };
}

/** One pass that finds the centre and size of a series, and whatever keeps it from being analysed. */
export function survey(
  name: string,
  chains: readonly Float64Array[],
  { mayRest = false, role = 'series' } = {},
): Survey {
  const subject = `The ${role} "${name}"`;
  const length = chains[0]?.length ?? 0;
  if (length === 0) return { mean: NaN, scale: NaN, fault: tooShort(subject, 0) };
  const origin = chains[0][0];
  const parts = chains.map((chain) => surveyChain(chain, origin));
  const mean = origin + parts.reduce((sum, part) => sum + part.mean, 0) / parts.length;
  const scale = parts.reduce((most, { low, high }) => Math.max(most, high - mean, mean - low), 0);
  const still = parts.findIndex(({ low, high }) => low === high);
  let fault = Number.isFinite(mean) ? undefined : notFinite(subject, chains);
  if (length < FEWEST_DRAWS) fault ??= tooShort(subject, length);
  // An indicator that has never changed may be of a rare event, which more draws would meet.
  if (scale === 0) fault ??= constant(subject, !mayRest);
  if (still >= 0 && !(mayRest && parts.some(({ low, high }) => low < high))) fault ??= stuck(name, still);
  return { mean, scale, fault };
}

/** Writes (x − mean) / scale, whose squares neither cancel nor overflow. */
export function standardise(x: Float64Array, { mean, scale }: Survey, out: Float64Array): Float64Array {
  for (let i = 0; i < x.length; i++) out[i] = (x[i] - mean) / scale;
  return out;
}
