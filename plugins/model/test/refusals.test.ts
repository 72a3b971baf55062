import { refusalOf } from '@ergode/testkit';
import { describe, expect, test } from 'vitest';
import { build } from './build';

const data = {
  N: 3,
  y: [1.2, -0.7, 0],
  group: [0, 1, 2],
  counts: [1, 7, 2],
  X: [
    [1, 2],
    [3, 4],
    [5, 6],
  ],
};
const parameters = { mu: {}, sigma: { lower: 0 }, v: { size: 2 } };
const said = (options: object, files?: Record<string, string>) => {
  const { message, location } = refusalOf(() => build(options, files));
  return `${message} ${location.hint ?? ''} @${location.file ?? location.option}:${location.line ?? ''}`;
};

test.each([
  [
    'mu ~ normal(0, 1)\ny ~ normal(mu, sigm)',
    /Unknown name "sigm" at line 2, column 16\. y ~ normal\(mu, sigm\)\n {17}\^\n.*Did you mean "sigma"/,
  ],
  ['y ~ normall(mu, 1)', /Unknown distribution "normall" at column 5.*Did you mean "normal"/s],
  ['target += summ(y)', /Unknown function "summ".*Did you mean "sum"/s],
  ['target += normal(y, mu, 1)', /is a distribution.*normal_lpdf/s],
  ['y ~ normal(mu)', /normal takes 2 arguments \(location, scale\) besides its outcome, but is given 1/],
  ['target += sum(y, y)', /takes 1 argument, but is given 2/],
  ['y ~ normal(v, 1)', /a vector of 3 and a vector of 2, at column 5/],
  ['target += X + y', /a 3 × 2 matrix and a vector of 3/],
  ['target += X * y', /a 3 × 2 matrix cannot be multiplied by a vector of 3/],
  ['for (n in 1:N) { target += y[1:n] + y[n:N] }', /a vector of 1 and a vector of 3 when n = 1/],
  ['y ~ normal(v[group], 1)', /index of "v" is 0 in element 1, which is outside the range 1 to 2.*start at 1/s],
  ['for (n in 1:N) { target += mu * y[n + 1] }', /is 4, which is outside the range 1 to 3 when n = 3, at column 35/],
  ['target += X[1, 3]', /column index of "X" is 3/],
  ['target += y[2:4]', /is 4, which is outside/],
  ['target += y[N / 2]', /1.5, which is not a whole number/],
  ['target += y[mu]', /index of "y" depends on a parameter/],
  ['target += mu[1]', /must be a vector or a matrix, but is a scalar/],
  ['target += y[1, 1]', /must be a matrix, but is a vector of 3/],
  ['target += [mu, v]', /only scalars, or only vectors/],
  ['for (n in 1:mu) { }', /limit of a loop depends on a parameter/],
  ['for (n in 1:y) { }', /must be a scalar/],
  ['for (n in 1:1e12) { }', /passes/],
  ['for (n in 1:N) { t = n }\ntarget += t', /Unknown name "t" at line 2/],
  ['for (n in 1:0) { target += nothing }', /Unknown name/],
  ['for (n in 1:N) target += mu', /braces/],
  ['for (n in 1:N) {\ntarget += mu', /no "}".*line 1/],
  ['t = 1\nt = 2', /already defined on line 1/],
  ['mu = 1', /already a parameter/],
  ['for (N in 1:2) { }', /already in the data/],
  ['t = t + 1', /Unknown name "t"/],
  ['t[1] = 2', /defined whole/],
  ['real t = 2', /need no type/],
  ['model { }', /blocks of a Stan program/],
  ['mu ~ normal(0, 1) T[0, ]', /truncation/],
  ['mu ~ normal(0, 1) }', /Expected a statement/],
  ['log(y) ~ normal(mu, 1)', /outcome of normal must be finite, but is NaN in element 2/],
  ['y ~ lognormal(mu, 1)', /must be positive and finite, but is -0.7 in element 2/],
  ['for (n in 1:N) { mu ~ normal(0, y[n]) }', /scale of normal must be positive and finite, but is -0.7 when n = 2/],
  ['counts ~ bernoulli_logit(mu)', /must be 0 or 1, but is 7 in element 2/],
  ['y ~ poisson(sigma)', /whole number.*1.2 in element 1/],
  ['mu ~ poisson(1)', /cannot depend on a parameter/],
  ['counts ~ binomial_logit(5, mu)', /outcome of binomial_logit, 7, is above its number of trials, 5, in element 2/],
  ['mu ~ uniform(1, 1)', /is not below/],
  ['group ~ gamma(2, sigma)', /outcome of gamma is 0 in element 1/],
  ['target += mu + normal_lpdf(y | 0, -1)', /scale of normal must be positive/],
  ['1 ~ normal(mu * sqrt(y), 1)', /data alone is NaN in element 2/],
  ['1 ~ normal(mu + log(group), 1)', /data alone is -Infinity in element 1/],
  ['target += log(group)', /log density is -Infinity in element 1/],
  ['1 ~ poisson(0)', /log density is -Infinity/],
])('%j is refused', (model, message) => expect(said({ data, parameters, model })).toMatch(message));

test.each([
  [{ parameters: {} }, /no parameters/],
  [{ parameters: { 'a b': {} } }, /cannot be the name/],
  [{ parameters: { y: {} } }, /both a parameter and data/],
  [{ parameters: { v: { size: 'M' } } }, /Unknown name "M".*@parameters.v.size/s],
  [{ parameters: { v: { size: 'N / 2' } } }, /whole number.*1.5/],
  [{ parameters: { v: { size: 'y' } } }, /Expected a scalar/],
  [{ parameters: { v: { size: 1e12 } } }, /memory/],
  [{ parameters: { a: {}, b: { lower: 'a' } } }, /"a" is a parameter.*@parameters.b.lower/],
  [{ parameters: { v: { size: 2, lower: 'y' } } }, /a vector of 3, but "v" is a vector of 2/],
  [{ parameters: { v: { size: 2, lower: [0, 1], upper: 1 } } }, /v\[2\] has no room/],
  [{ report: ['thet'] }, /Did you mean "theta".*@report.0/],
  [{ data: [{ N: 1 }, { N: 1 }] }, /"N" is given twice/],
])('the options %j are refused', (options, message) => {
  expect(said({ data, parameters, model: 'theta = 1', ...options })).toMatch(message);
});

test('a fault in a model file names that file and line', () => {
  expect(said({ parameters, model: { file: 'm.txt' } }, { 'm.txt': '\ufeff# prior\r\nmu ~ normal(0, s)\r\n' })).toMatch(
    /@m.txt:2$/,
  );
});

describe('data files', () => {
  const files = {
    'a.csv': 'y,site,age (years),note\n1.5,b,10,\n2.5,a,20,NA\n3,b,30,x\n',
    'a.json': '{"N": 2, "M": [[1, 2], [3, 4]],\n "cube": [[[1]]], "title": "x"}',
    'm.csv': '1,2\n0,4\n',
  };
  const options = (data: unknown, expression: string) => ({
    data,
    parameters: { p: {} },
    model: `r = ${expression}`,
    report: ['r'],
  });

  test.each([
    [{ file: 'a.csv' }, '[y, site, age_years]', [1.5, 2.5, 3, 1, 2, 1, 10, 20, 30]],
    [[{ file: 'a.json' }, { k: 10 }], 'M[2] * N + k', [16, 18]],
    [{ Z: { file: 'a.csv', columns: ['age (years)', 'y'] } }, 'Z', [10, 1.5, 20, 2.5, 30, 3]],
    [{ Z: { file: 'm.csv' } }, 'Z', [1, 2, 0, 4]],
  ])('%j gives %s', (data, expression, values) => {
    expect(build(options(data, expression), files).report([0]).slice(1)).toEqual(values);
  });

  test.each([
    [{ file: 'a.csv' }, 'note', /"note" has no value.*@a.csv:2/],
    [{ file: 'a.json' }, 'cube', /3 dimensions.*@a.json:2/],
    [{ file: 'a.json' }, 'title', /holds the text "x"/],
    [{ Z: { file: 'a.csv', columns: ['sites'] } }, 'Z', /Did you mean "site"/],
    [[{ file: 'a.csv' }, { y: 1 }], '1', /given twice/],
  ])('%j refuses %s', (data, expression, message) => expect(said(options(data, expression), files)).toMatch(message));
});

test.each([
  ['y ~ normal(mu + v[1], sigma)', []],
  ['t = v; y ~ normal(mu, sigma)', [/No statement uses the parameter "v"/]],
  ['s = v[2]; y ~ normal(mu * sigma, s)', [/"v" is the scale of normal, but has no lower bound/]],
  ['y ~ normal(sigma + v[1], exp(mu))', []],
  ['for (n in 1:N) { y[n] ~ normal(mu + X[n] * v, sigma) }', [/dot_product/]],
])('%j warns of %j', (model, warnings) => {
  expect(build({ data, parameters, model }).warnings).toEqual(warnings.map((each) => expect.stringMatching(each)));
});

test.each([
  ['mu ~ normal(0, 1)', undefined],
  [
    'mu ~ normal(0, 1)\ny ~ normal(0, mu)',
    /^The value of line 2 of the model, "y ~ normal\(0, mu\)", is -Infinity: the scale of normal must be positive and finite, but is -1\.$/,
  ],
  ['t = sqrt(v)\nt ~ normal(0, 1)', /value of line 2.* is NaN: on line 1 .*"t" is NaN in element 2/],
  ['for (n in 1:2) {\n  target += log(v[n] + 1)\n}', /line 2.*"target \+= log\(v\[n\] \+ 1\)".*NaN when n = 2/],
  ['mu ~ normal(0, 1)\ntarget += sqrt(v[1])', /^The gradient of line 2 .* is Infinity in v\[1\], which is 0\.$/],
])('%j is explained', (model, sentence) => {
  const { target } = build({ data, parameters, model });
  expect(target.explain!(Float64Array.of(-1, 1, 0, -2))).toEqual(sentence && expect.stringMatching(sentence));
});

test('labels that look alike draw a warning', () => {
  const options = {
    data: { file: 'a.csv' },
    parameters: { v: { size: 'max(site)' } },
    model: 'y ~ normal(v[site], 1)',
  };
  const { warnings } = build(options, { 'a.csv': 'y,site\n1,New York\n2,A+\n3,A-\n4,new  york\n' });
  expect(warnings).toEqual([expect.stringMatching(/"New York" and "new +york" count as two groups/)]);
});
