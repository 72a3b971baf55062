import {
  digamma,
  erf,
  erfc,
  gamma,
  inverseLogit,
  log1pExp,
  logGamma,
  logMix,
  logRisingFactorial,
  polygamma,
} from '@ergode/numerics';

/** A function or an operator on numbers. */
export interface ScalarFunction {
  evaluate(...args: number[]): number;
  /** One formula for each argument. The arguments are called a, b and c, and the function's value f. */
  readonly partials: readonly string[];
  /** JavaScript for the value, in place of a call of `evaluate`. */
  code?(...args: string[]): string;
  /** The function or its slope jumps somewhere, and the partials leave that out. */
  readonly piecewise?: boolean;
  /** A partial of 0 means that the argument is not used there, so it may be NaN. */
  readonly selects?: boolean;
}

type Evaluate = ScalarFunction['evaluate'];

const smooth = (evaluate: Evaluate, ...partials: string[]): ScalarFunction => ({ evaluate, partials });
const piecewise = (evaluate: Evaluate, ...partials: string[]): ScalarFunction => ({
  evaluate,
  partials,
  piecewise: true,
});
const selecting = (evaluate: Evaluate, ...partials: string[]): ScalarFunction => ({
  ...piecewise(evaluate, ...partials),
  selects: true,
});
const infix = (symbol: string, evaluate: Evaluate, ...partials: string[]): ScalarFunction => ({
  evaluate,
  partials,
  code: (a, b) => `${a} ${symbol} ${b}`,
});
const comparison = (symbol: string, holds: (a: number, b: number) => boolean): ScalarFunction => ({
  ...piecewise((a, b) => (holds(a, b) ? 1 : 0), '0', '0'),
  code: (a, b) => `${a} ${symbol} ${b} ? 1 : 0`,
});

/** The operators, by their symbols. Unary minus is `negate`. */
export const scalarOperators: ReadonlyMap<string, ScalarFunction> = new Map(
  Object.entries({
    '+': infix('+', (a, b) => a + b, '1', '1'),
    '-': infix('-', (a, b) => a - b, '1', '-1'),
    '*': infix('*', (a, b) => a * b, 'b', 'a'),
    '/': infix('/', (a, b) => a / b, '1 / b', '-f / b'),
    '^': smooth(Math.pow, 'if(b == 0, 0, b * a^(b - 1))', 'if(f == 0, 0, f * log(a))'),
    negate: { ...smooth((a) => -a, '-1'), code: (a: string) => `-${a}` },
    '==': comparison('===', (a, b) => a === b),
    '!=': comparison('!==', (a, b) => a !== b),
    '<': comparison('<', (a, b) => a < b),
    '<=': comparison('<=', (a, b) => a <= b),
    '>': comparison('>', (a, b) => a > b),
    '>=': comparison('>=', (a, b) => a >= b),
    not: piecewise((a) => (a === 0 ? 1 : 0), '0'),
    and: piecewise((a, b) => (a !== 0 && b !== 0 ? 1 : 0), '0', '0'),
    or: piecewise((a, b) => (a !== 0 || b !== 0 ? 1 : 0), '0', '0'),
    // A product in which 0 wins over NaN. It keeps a branch that is not taken out of a derivative.
    masked: selecting((a, b) => (a === 0 || b === 0 ? 0 : a * b), 'b', 'a'),
  }),
);

/** The functions that a formula may call. */
export const scalarFunctions: ReadonlyMap<string, ScalarFunction> = new Map(
  Object.entries({
    exp: smooth(Math.exp, 'f'),
    expm1: smooth(Math.expm1, 'exp(a)'),
    log: smooth(Math.log, '1 / a'),
    log2: smooth(Math.log2, '1 / (a * log(2))'),
    log10: smooth(Math.log10, '1 / (a * log(10))'),
    log1p: smooth(Math.log1p, '1 / (1 + a)'),
    sqrt: smooth(Math.sqrt, '0.5 / f'),
    cbrt: smooth(Math.cbrt, '1 / (3 * f^2)'),
    square: { ...smooth((a) => a * a, '2 * a'), code: (a: string) => `${a} * ${a}` },
    hypot: smooth(Math.hypot, 'a / f', 'b / f'),
    sin: smooth(Math.sin, 'cos(a)'),
    cos: smooth(Math.cos, '-sin(a)'),
    tan: smooth(Math.tan, '1 + f^2'),
    asin: smooth(Math.asin, '1 / sqrt(1 - a^2)'),
    acos: smooth(Math.acos, '-1 / sqrt(1 - a^2)'),
    atan: smooth(Math.atan, '1 / (1 + a^2)'),
    atan2: smooth(Math.atan2, 'b / (a^2 + b^2)', '-a / (a^2 + b^2)'),
    sinh: smooth(Math.sinh, 'cosh(a)'),
    cosh: smooth(Math.cosh, 'sinh(a)'),
    tanh: smooth(Math.tanh, 'sech(a)^2'),
    sech: smooth((a) => 1 / Math.cosh(a), '-f * tanh(a)'),
    asinh: smooth(Math.asinh, '1 / hypot(a, 1)'),
    acosh: smooth(Math.acosh, '1 / sqrt(a^2 - 1)'),
    atanh: smooth(Math.atanh, '1 / (1 - a^2)'),
    erf: smooth(erf, '2 / sqrt(pi) * exp(-a^2)'),
    erfc: smooth(erfc, '-2 / sqrt(pi) * exp(-a^2)'),
    gamma: smooth(gamma, 'f * digamma(a)'),
    lgamma: smooth(logGamma, 'digamma(a)'),
    digamma: smooth(digamma, 'polygamma(1, a)'),
    log_rising_factorial: smooth(logRisingFactorial, 'digamma(a + b) - digamma(a)', 'digamma(a + b)'),
    polygamma: smooth(polygamma, '0', 'polygamma(a + 1, b)'),
    logit: smooth((a) => Math.log(a / (1 - a)), '1 / (a * (1 - a))'),
    inv_logit: smooth(inverseLogit, 'f * inv_logit(-a)'),
    log1p_exp: smooth(log1pExp, 'inv_logit(a)'),
    log_mix: smooth(logMix, 'exp(b - f) - exp(c - f)', 'a * exp(b - f)', '(1 - a) * exp(c - f)'),
    abs: piecewise(Math.abs, 'sign(a)'),
    sign: piecewise(Math.sign, '0'),
    floor: piecewise(Math.floor, '0'),
    ceil: piecewise(Math.ceil, '0'),
    round: piecewise((a) => Math.sign(a) * Math.round(Math.abs(a)), '0'),
    mod: piecewise((a, b) => (a % b) + ((a % b) * b < 0 ? b : 0), '1', 'round((f - a) / b)'),
    min: selecting(Math.min, 'a <= b', 'a > b'),
    max: selecting(Math.max, 'a >= b', 'a < b'),
    if: selecting((a, b, c) => (a !== 0 ? b : c), '0', 'a != 0', 'a == 0'),
  }),
);

/** Other names of functions and operators. */
export const functionAliases: ReadonlyMap<string, string> = new Map(
  Object.entries({ ln: 'log', pow: '^', arcsin: 'asin', arccos: 'acos', arctan: 'atan', tgamma: 'gamma' }),
);

/** The function or operator of that name. */
export function operation(name: string): ScalarFunction {
  const found = scalarFunctions.get(name) ?? scalarOperators.get(name);
  if (!found) throw new RangeError(`There is no operation "${name}".`);
  return found;
}
