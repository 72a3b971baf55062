import { digammaInPlace, gammaCell, logGammaInPlace, logRisingFactorialInPlace } from '@ergode/numerics';

/** What a form needs in order to write itself. */
export interface Pen {
  /** Gives a name to the value of some code. */
  declare(code: string): string;
  import(thing: unknown): string;
}

type Form = (args: readonly string[], pen: Pen) => string;

const STEP_BITS = 8;
const STEPS = 2 ** STEP_BITS;
const FRACTIONS = Float64Array.from({ length: STEPS }, (_, j) => 2 ** (j / STEPS));
const POWERS = Float64Array.from({ length: 2048 }, (_, j) => 2 ** (j - 1024));
/** ln 2 in two parts. The first has 24 bits, so its products with the step number are exact. */
const LN2_HIGH = Math.fround(Math.LN2);
const LN2_LOW = -1.904654299957768e-9;
/** Adding and subtracting this rounds to a whole number. */
const ROUNDER = 1.5 * 2 ** 52;

/**
 * eˣ = 2^(k/256) eʳ with |r| ≤ ln 2 / 512, from two tables and four terms of the series. The relative error is below
 * 5e-16. `Math.exp` is a call into the runtime, around which a loop has to save all its registers.
 */
const exp: Form = ([x], pen) => {
  const steps = pen.declare(`${x} * ${STEPS / Math.LN2} + ${ROUNDER} - ${ROUNDER}`);
  const r = pen.declare(`${x} - ${steps} * ${LN2_HIGH / STEPS} - ${steps} * ${LN2_LOW / STEPS}`);
  const k = pen.declare(`${steps} | 0`);
  const square = pen.declare(`${r} * ${r}`);
  const fraction = pen.declare(`${pen.import(FRACTIONS)}[${k} & ${STEPS - 1}]`);
  const power = `${pen.import(POWERS)}[((${k} >> ${STEP_BITS}) + 1024) & 2047]`;
  const series = `${r} + ${square} * (0.5 + ${r} * ${1 / 6} + ${square} * ${1 / 24})`;
  return `Math.abs(${x}) < 700 ? (${fraction} + ${fraction} * (${series})) * ${power} : Math.exp(${x})`;
};

const inverseLogit: Form = ([x], pen) => {
  const e = pen.declare(exp([pen.declare(`-${x}`)], pen));
  return `${x} < -700 ? Math.exp(${x}) : 1 / (1 + ${e})`;
};

const log1pExp: Form = ([x], pen) => `${x} > 37 ? ${x} : Math.log1p(${pen.declare(exp([x], pen))})`;

/** It tests the product first, since that branch is always predicted. */
const masked: Form = ([a, b], pen) => {
  const product = pen.declare(`${a} * ${b}`);
  return `${product} === ${product} || (${a} !== 0 && ${b} !== 0) ? ${product} : 0`;
};

const inPlace =
  (compute: () => void): Form =>
  (args, pen) => {
    const cell = pen.import(gammaCell);
    return `(${args.map((arg, k) => `${cell}[${k}] = ${arg}`).join(', ')}, ${pen.import(compute)}(), ${cell}[0])`;
  };

/** Operations that are written out in place, in functions that are called many times. */
export const fastForms: ReadonlyMap<string, Form> = new Map(
  Object.entries({
    exp,
    inv_logit: inverseLogit,
    log1p_exp: log1pExp,
    logit: ([p]: readonly string[]) => `Math.log(${p} / (1 - ${p}))`,
    lgamma: inPlace(logGammaInPlace),
    digamma: inPlace(digammaInPlace),
    log_rising_factorial: inPlace(logRisingFactorialInPlace),
    masked,
  }),
);
