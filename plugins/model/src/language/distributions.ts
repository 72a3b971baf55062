/** The numbers that an argument may be. Its formulas are in x. */
export interface Domain {
  readonly words: string;
  /** It is false for NaN, which stays NaN. */
  readonly invalid: string;
  /** Values that are valid, but where the density is finite only for some values of the other arguments. */
  readonly edge?: string;
  /** Some valid value. */
  readonly inside: number;
  readonly whole?: boolean;
}

export const REAL: Domain = { words: 'finite', invalid: 'abs(x) == inf', inside: 0 };
export const POSITIVE: Domain = { words: 'positive and finite', invalid: 'x <= 0 or x == inf', inside: 1 };
const LOGARITHM: Domain = { words: 'below infinity', invalid: 'x == inf', inside: 0 };
/** A logit may be infinite. */
export const ANY: Domain = { words: 'a number', invalid: '0', inside: 0 };
const NONNEGATIVE: Domain = { words: 'at least 0 and finite', invalid: 'x < 0 or x == inf', edge: 'x == 0', inside: 1 };
const UNIT: Domain = { words: 'between 0 and 1', invalid: 'x < 0 or x > 1', edge: 'x == 0 or x == 1', inside: 0.5 };
const COUNT: Domain = {
  words: 'a whole number that is at least 0',
  invalid: 'x < 0 or x - floor(x) > 0 or x == inf',
  inside: 0,
  whole: true,
};
const BINARY: Domain = { words: '0 or 1', invalid: 'x < 0 or x > 1 or x - floor(x) > 0', inside: 0, whole: true };

export interface Argument {
  /** Its name in the formulas. */
  readonly symbol: string;
  readonly role: string;
  readonly domain: Domain;
}

/** A condition on two arguments. */
export interface Relation {
  readonly symbols: readonly [string, string];
  readonly invalid: string;
  /** Stands between the roles of the two. */
  readonly fault: string;
}

export interface Distribution {
  /** The outcome y, and then those in the brackets. */
  readonly args: readonly Argument[];
  /** With all its constants. It is written as a sum, so that the parts that do not change leave the loop. */
  readonly logDensity: string;
  readonly relations?: readonly Relation[];
}

const arg = (symbol: string, role: string, domain: Domain): Argument => ({ symbol, role, domain });
const outcome = (domain: Domain): Argument => arg('y', 'outcome', domain);
const location = arg('m', 'location', REAL);
const scale = arg('s', 'scale', POSITIVE);
const shape = arg('a', 'shape', POSITIVE);
const rate = arg('b', 'rate', POSITIVE);
const trials = arg('n', 'number of trials', COUNT);
const probability = arg('p', 'probability', UNIT);
const logit = arg('u', 'logit', ANY);

const Z = '((y - m) * (1 / s))';
const CHOOSE = '(lgamma(n + 1) - lgamma(y + 1) - lgamma(n - y + 1))';
/** The logit of the rarer outcome, with which two large terms do not cancel. */
const RARER = '(if(2 * y > n, -1, 1) * u)';
const atMostTrials: Relation[] = [{ symbols: ['y', 'n'], invalid: 'y > n', fault: 'is above' }];

export const distributions: ReadonlyMap<string, Distribution> = new Map(
  Object.entries<Distribution>({
    normal: { args: [outcome(REAL), location, scale], logDensity: `-0.5 * ${Z}^2 - log(s) - 0.5 * log(2 * pi)` },
    lognormal: {
      args: [outcome(POSITIVE), location, scale],
      logDensity: '-0.5 * ((log(y) - m) * (1 / s))^2 - log(s) - log(y) - 0.5 * log(2 * pi)',
    },
    cauchy: { args: [outcome(REAL), location, scale], logDensity: `-log(1 + ${Z}^2) - log(s) - log(pi)` },
    double_exponential: { args: [outcome(REAL), location, scale], logDensity: `-abs(${Z}) - log(s) - log(2)` },
    logistic: { args: [outcome(REAL), location, scale], logDensity: `-abs(${Z}) - 2 * softplus(-abs(${Z})) - log(s)` },
    student_t: {
      args: [outcome(REAL), arg('v', 'degrees of freedom', POSITIVE), location, scale],
      logDensity: `-(v + 1) / 2 * log1p(${Z}^2 * (1 / v)) - log(s) + log_rising_factorial(v / 2, 0.5) - 0.5 * log(v * pi)`,
    },
    exponential: { args: [outcome(NONNEGATIVE), rate], logDensity: 'log(b) - b * y' },
    gamma: {
      args: [outcome(NONNEGATIVE), shape, rate],
      logDensity: 'a * log(b) - lgamma(a) + times(a - 1, log(y)) - b * y',
    },
    inv_gamma: {
      args: [outcome(POSITIVE), shape, scale],
      logDensity: 'a * log(s) - lgamma(a) - (a + 1) * log(y) - s * (1 / y)',
    },
    weibull: {
      args: [outcome(NONNEGATIVE), shape, scale],
      logDensity: 'log(a) - a * log(s) + times(a - 1, log(y)) - exp(a * (log(y) - log(s)))',
    },
    beta: {
      args: [outcome(UNIT), arg('a', 'first shape', POSITIVE), arg('b', 'second shape', POSITIVE)],
      logDensity: 'times(a - 1, log(y)) + times(b - 1, log1p(-y)) + lgamma(a + b) - lgamma(a) - lgamma(b)',
    },
    uniform: {
      args: [outcome(REAL), arg('a', 'lower end', REAL), arg('b', 'upper end', REAL)],
      logDensity: 'if(y == y, 0, y) - log(if(a >= b, 1, b - a))',
      relations: [
        { symbols: ['a', 'b'], invalid: 'a >= b', fault: 'is not below' },
        { symbols: ['y', 'a'], invalid: 'y < a', fault: 'is below' },
        { symbols: ['y', 'b'], invalid: 'y > b', fault: 'is above' },
      ],
    },
    bernoulli: { args: [outcome(BINARY), probability], logDensity: 'log(1 - y + (2 * y - 1) * p)' },
    bernoulli_logit: { args: [outcome(BINARY), logit], logDensity: '-softplus((1 - 2 * y) * u)' },
    binomial: {
      args: [outcome(COUNT), trials, probability],
      logDensity: `${CHOOSE} + times(y, log(p)) + times(max(n - y, 0), log1p(-p))`,
      relations: atMostTrials,
    },
    binomial_logit: {
      args: [outcome(COUNT), trials, logit],
      logDensity: `${CHOOSE} + times(min(y, n - y), if(${RARER} == inf, 0, ${RARER})) - times(n, softplus(${RARER}))`,
      relations: atMostTrials,
    },
    poisson: {
      args: [outcome(COUNT), arg('m', 'mean', NONNEGATIVE)],
      logDensity: 'times(y, log(m)) - m - lgamma(y + 1)',
    },
    poisson_log: {
      args: [outcome(COUNT), arg('u', 'log mean', LOGARITHM)],
      logDensity: 'times(y, u) - exp(u) - lgamma(y + 1)',
    },
    neg_binomial_2: {
      args: [outcome(COUNT), arg('m', 'mean', POSITIVE), arg('f', 'dispersion', POSITIVE)],
      logDensity: 'log_rising_factorial(f, y) - lgamma(y + 1) + y * log(m / (m + f)) - f * log1p(m * (1 / f))',
    },
  }),
);
