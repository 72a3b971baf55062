import { refusalOf } from '@ergode/testkit';
import { describe, expect, test } from 'vitest';
import { distributions } from '../src/language/distributions';
import { build, expectDensity, expectNear, range, sum } from './build';

/** The outcome and arguments, and the log density from scipy.stats 1.10.1. */
const SCIPY: [string, number[], number][] = [
  ['normal', [0.3, 1.2, 0.7], -1.388794201510838],
  ['lognormal', [0.3, 1.2, 0.7], -5.255316544061134],
  ['cauchy', [0.3, 1.2, 0.7], -1.7637690942556232],
  ['double_exponential', [0.3, 1.2, 0.7], -1.6221865223354983],
  ['logistic', [0.3, 1.2, 0.7], -1.4172096900235573],
  ['student_t', [0.3, 3.5, 1.2, 0.7], -1.503161607066964],
  ['student_t', [0.3, 60, 1.2, 0.7], -1.3953688552409291],
  ['exponential', [0.3, 1.2], -0.1776784432060454],
  ['gamma', [0.3, 1.2, 0.7], -0.7934304035883502],
  ['inv_gamma', [0.3, 1.2, 0.7], -0.02722900653943694],
  ['weibull', [0.3, 1.2, 0.7], 0.0077708372934848224],
  ['beta', [0.3, 1.2, 0.7], -0.348269510135002],
  ['uniform', [0.3, -1.2, 0.7], -0.6418538861723947],
  ['bernoulli', [1, 0.3], -1.2039728043259361],
  ['bernoulli', [0, 0.3], -0.35667494393873245],
  ['bernoulli_logit', [1, 0.3], -0.554355244468527],
  ['bernoulli_logit', [0, 0.3], -0.8543552444685272],
  ['binomial', [3, 10, 0.4], -1.5371598192023535],
  ['binomial_logit', [3, 10, 0.4], -3.142660781217479],
  ['binomial_logit', [8, 10, 0.4], -2.1234900342292065],
  ['poisson', [3, 1.2], -2.444794798846191],
  ['poisson_log', [3, 1.2], -1.5118763919646026],
  ['neg_binomial_2', [3, 1.2, 0.7], -2.702121558307443],
  ['neg_binomial_2', [30, 12, 17], -7.928599086063137],
];
const MULTI_NORMAL = -5.104326784512784;

const scalar = (text: string) => build({ parameters: { x: {} }, model: text });

test('every distribution has a reference', () => {
  expect(new Set(SCIPY.map(([name]) => name))).toEqual(new Set(distributions.keys()));
});

describe.each(SCIPY)('%s%j', (name, args, wanted) => {
  const real = range(args.length).filter((k) => !distributions.get(name)!.args[k].domain.whole);

  test('has its value and slopes, whichever arguments are parameters and whichever are vectors', () => {
    for (let free = 1; free < 2 ** real.length; free++) {
      const varying = real.filter((_, bit) => free & (1 << bit));
      for (const vectors of [0, 1, 2 ** args.length - 1, 2 ** (args.length - 1)]) {
        const given = args.map((value, k) => (vectors & (1 << k) ? [value, value, value] : value));
        const data = Object.fromEntries(given.flatMap((value, k) => (varying.includes(k) ? [] : [[`a${k}`, value]])));
        const parameters = Object.fromEntries(varying.map((k) => [`a${k}`, vectors & (1 << k) ? { size: 3 } : {}]));
        const model = `a0 ~ ${name}(${range(args.length)
          .slice(1)
          .map((k) => `a${k}`)})`;
        const built = build({ data, parameters, model });
        const x = varying.flatMap((k) => given[k]);
        expectNear(built.value(x), (vectors ? 3 : 1) * wanted);
        expectDensity(built, x);
      }
    }
  });

  test('is a function of data too', () => {
    expectNear(scalar(`target += x + ${name}_lpmf(${args[0]} | ${args.slice(1)})`).value([0]), wanted);
  });
});

test.each([
  ['1 ~ normal(0, x)', [0, -1, Infinity]],
  ['x ~ normal(0, 1)', [Infinity]],
  ['x ~ lognormal(0, 1)', [0, -1]],
  ['1 ~ cauchy(0, x)', [0, -1]],
  ['1 ~ double_exponential(0, x)', [0, -1]],
  ['1 ~ logistic(0, x)', [0, -1]],
  ['x ~ logistic(0, 1)', [Infinity, -Infinity]],
  ['1 ~ student_t(x, 0, 1)', [0, -1]],
  ['x ~ exponential(1)', [-1]],
  ['x ~ gamma(2, 1)', [0, -1, Infinity]],
  ['[1, 2] ~ gamma(x, 1)', [0, -1]],
  ['x ~ inv_gamma(2, 1)', [0, -1]],
  ['x ~ weibull(2, 1)', [0, -1]],
  ['x ~ beta(2, 2)', [-1, 0, 1, 2]],
  ['x ~ uniform(0, 1)', [-1, 2]],
  ['[1, 2] ~ uniform(0, x)', [1.5, 0, -1]],
  ['[0, 1] ~ bernoulli(x)', [-1, 0, 1, 2]],
  ['3 ~ binomial(5, x)', [-1, 0, 1, 2]],
  ['3 ~ poisson(x)', [-1, 0]],
  ['3 ~ poisson_log(x)', [800, -Infinity, Infinity]],
  ['3 ~ binomial_logit(5, x)', [Infinity, -Infinity]],
  ['3 ~ neg_binomial_2(x, 1)', [-1, 0]],
  ['3 ~ neg_binomial_2(1, x)', [-1, 0]],
  ['target += log_mix(x, 1, 2)', [-1, 2]],
])('%s is -∞ at %j, and NaN at NaN', (text, points) => {
  const built = scalar(text);
  for (const x of points) expect([x, built.value([x]), built.gradient([x]).value]).toEqual([x, -Infinity, -Infinity]);
  expect(built.value([NaN])).toBeNaN();
});

test.each([
  ['1 ~ bernoulli_logit(x)', 800, 0, 0],
  ['1 ~ bernoulli_logit(x)', -800, -800, 1],
  ['[0, 0] ~ bernoulli_logit(x)', 800, -1600, -2],
  ['[0, 1, 1] ~ bernoulli_logit(x)', 0, -3 * Math.LN2, 0.5],
  ['1 ~ bernoulli_logit(x)', -37, -37, 1],
  ['5 ~ binomial_logit(5, x)', 800, 0, 0],
  ['5 ~ binomial_logit(5, x)', -800, -4000, 5],
  ['x ~ logistic(0, 1)', 800, -800, -1],
  ['target += log1p_exp(x)', 800, 800, 1],
  ['target += log1p_exp(x)', -800, 0, 0],
  ['target += inv_logit(x)', -800, 0, 0],
  ['target += inv_logit(x)', 800, 1, 0],
  ['target += log_mix(0.25, x, -x)', 800, 800 + Math.log(0.25), 1],
  ['target += log_mix(0.25, x, -x)', -800, 800 + Math.log(0.75), -1],
  ['target += log_mix(0.5, x, -x)', 0, 0, 0],
  ['target += log_mix(0, x, -x)', 800, -800, -1],
  ['target += log_sum_exp([x, -x, x])', 800, 800 + Math.LN2, 1],
  ['target += log_sum_exp([x, x, log(0)])', -800, -800 + Math.LN2, 1],
  ['target += log_sum_exp(x, x)', -800, -800 + Math.LN2, 1],
  ['[0, 0] ~ poisson(x)', 0, 0, -2],
  ['[0, 1] ~ poisson([x, 1])', 0, -1, -1],
  ['[0, 1] ~ poisson_log(x + log([0, 1]))', 0, -1, 0],
  ['[0, 0] ~ binomial(4, x)', 0, 0, -8],
  ['4 ~ binomial(4, x)', 1, 0, 4],
  ['x ~ beta(1, 1)', 0, 0, 0],
  ['x ~ gamma(1, 2)', 0, Math.LN2, -2],
  ['[0, 0] ~ weibull(1, x)', 2, -2 * Math.LN2, -1],
  ['[0, 0] ~ exponential(x)', 1, 0, 2],
  ['target += x^2', -3, 9, -6],
  ['target += x^2', 0, 0, 0],
  ['target += x^[2, 3]', -1, 0, 1],
  ['target += x^[0, 1, 2]', 0, 1, 1],
  ['target += if(x > 0, sqrt(x), x)', -1, -1, 1],
  ['target += log_mix(0.5, uniform_lpdf(3 | 0, 1), exponential_lpdf(3 | x))', 1, -3 - Math.LN2, -2],
  ['target += log_mix(0.5, lognormal_lpdf(x | 0, 1), x)', -1, -1 - Math.LN2, 1],
  ['3 ~ neg_binomial_2(x, 1e18)', 1, -1 - Math.log(6), 2],
  ['x ~ student_t(1e18, 0, 1)', 1, -0.5 - 0.5 * Math.log(2 * Math.PI), -1],
])('%s at %d is %d with slope %d', (text, x, value, slope) => {
  const built = scalar(text);
  expectNear(built.value([x]), value);
  expectNear(built.gradient([x]).value, value);
  expectNear(built.gradient([x]).slopes[0], slope);
});

test('a long product of probabilities neither overflows nor loses digits', () => {
  const u = range(3000).map((i) => 50 * Math.sin(i * i));
  const built = build({
    data: { u },
    parameters: { x: {} },
    model: '1 ~ bernoulli_logit(x * u)\ntarget += log(x * exp(13 * u))',
  });
  expectNear(built.value([1]), sum(u.map((a) => 13 * a - Math.log1p(Math.exp(-a)))), 1e-13);
  expect(scalar('target += log(x * [1, 2])').value([-1])).toBeNaN();
});

test('the inline exponential is within 5e-16 of Math.exp', () => {
  const built = scalar('target += exp(x)');
  const errors = range(20000)
    .map((i) => 709 * Math.sin(i) ** 3)
    .map((x) => Math.abs(built.value([x]) / Math.exp(x) - 1));
  expect(Math.max(...errors)).toBeLessThan(5e-16);
  expect([0, 800, -800, NaN].map((x) => built.value([x]))).toEqual([1, Infinity, 0, NaN]);
});

describe('multi_normal', () => {
  const S = [
    [2, 0.5, 0.1],
    [0.5, 1, -0.3],
    [0.1, -0.3, 3],
  ];

  test('has the value of SciPy, for one outcome or a row each', () => {
    const one = build({ data: { S }, parameters: { y: { size: 3 }, m: { size: 3 } }, model: 'y ~ multi_normal(m, S)' });
    expectNear(one.value([0.3, -1, 2, 1, 0.5, 0]), MULTI_NORMAL);
    expectDensity(one, [0.3, -1, 2, 1, 0.5, 0]);
    const Y = [
      [0.3, -1, 2],
      [1.7, 2, -2],
    ];
    const two = build({ data: { S, Y }, parameters: { m: { size: 3 } }, model: 'Y ~ multi_normal(m, S)' });
    expectNear(two.value([1, 0.5, 0]), 2 * MULTI_NORMAL);
    expectDensity(two, [0.1, 0.2, 0.3]);
  });

  test('with the covariance min(i, j) is a random walk', () => {
    const walk = range(20).map((i) => range(20).map((j) => Math.min(i, j) + 1));
    const built = build({ data: { walk }, parameters: { y: { size: 20 } }, model: 'y ~ multi_normal(0, walk)' });
    const exact = (y: number[]) =>
      sum(y.map((a, i) => -0.5 * (a - (y[i - 1] ?? 0)) ** 2 - 0.5 * Math.log(2 * Math.PI)));
    expectDensity(built, range(20).map(Math.sin), exact);
  });

  test.each([
    ['[[1, 2], [2, 1]]', /not positive definite/],
    ['[[1, 0.5], [0, 1]]', /not symmetric/],
    ['[[1, 0], [0, y[1]]]', /depends on a parameter/],
    ['[1, 1]', /must be a matrix/],
    ['S', /vector of 2, and the covariance is a 3 × 3 matrix/],
  ])('refuses the covariance %s', (text, message) => {
    const options = { data: { S }, parameters: { y: { size: 2 } }, model: `y ~ multi_normal([0, 0], ${text})` };
    expect(refusalOf(() => build(options)).message).toMatch(message);
  });
});
