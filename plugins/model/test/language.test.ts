import { scalarFunctions } from '@ergode/expression';
import { describe, expect, test } from 'vitest';
import { build, expectDensity, range, sum } from './build';

const { exp, log, sin } = Math;
const y = [0.5, -1.2, 2, 0.3];
const X = [
  [1, 2, 0.5, -1],
  [0, -1, 3, 2],
  [2, 1, 1, 0],
];
const data = { N: 4, y, X, g: [2, 2, 1, 4, 2], start: [1, 3, 3], stop: [2, 2, 4], none: [] };
const parameters = { a: {}, v: { size: 'N' }, M: { size: [2, 'cols(X)'] } };
const POINT = [0.7, 0.3, -0.4, 1.1, 0.9, ...range(8).map((i) => sin(3 * i + 1))];

const dot = (p: number[], q: number[]) => sum(p.map((each, i) => each * q[i]));
const running = (p: number[]) => p.map((_, i) => sum(p.slice(0, i + 1)));
const over = (n: number, term: (i: number) => number) => sum(range(n).map(term));
const sd = (p: number[]) => Math.sqrt(sum(p.map((each) => (each - sum(p) / p.length) ** 2)) / (p.length - 1));

test.each<[string, (a: number, v: number[], M: number[][]) => number]>([
  ['target += 1/2 - a^2 + -a^2 * pi', (a) => 0.5 - a * a - a * a * Math.PI],
  ['b = a +\n 1; c = (b\n * 2) // more\n# and more\n\ntarget += c;', (a) => 2 * a + 2],
  ['target += v * y ./ (2 + v .* v)', (_, v) => over(4, (i) => (v[i] * y[i]) / (2 + v[i] ** 2))],
  ['target += sin(v[g])', (_, v) => 3 * sin(v[1]) + sin(v[0]) + sin(v[3])],
  ['target += exp(a * v)[g][[1, 4]]', (a, v) => exp(a * v[1]) + exp(a * v[3])],
  ['target += v[2:] .* v[:N-1] + sum(v[:]) + sum(v[3:2])', (_, v) => dot(v.slice(1), v) + 3 * sum(v)],
  ['target += sin(X * v)', (_, v) => sum(X.map((row) => sin(dot(row, v))))],
  ['target += sin(M * v)', (_, v, M) => sum(M.map((row) => sin(dot(row, v))))],
  ['target += sin(v[1:3] * X)', (_, v) => over(4, (j) => sin(over(3, (i) => v[i] * X[i][j])))],
  [
    'target += sin(X[:, 2:3] * M)',
    (_, v, M) => over(3, (i) => over(4, (j) => sin(X[i][1] * M[0][j] + X[i][2] * M[1][j]))),
  ],
  [
    'target += M[2] .* X[3]; target += M[:, 2]^3 + M[1, 4]',
    (_, v, M) => dot(M[1], X[2]) + M[0][1] ** 3 + M[1][1] ** 3 + 2 * M[0][3],
  ],
  [
    'W = exp(M); target += W[[2, 2], [1, 3]] .* W[:, 1:2]',
    (_, v, M) => over(2, (i) => exp(M[1][0] + M[i][0]) + exp(M[1][2] + M[i][1])),
  ],
  ['target += [[a, 1], [v[1], a^2]] * [a, 2]', (a, v) => a * a + 2 + v[0] * a + 2 * a * a],
  ['target += sin([v, y, v * a] * v)', (a, v) => sin(dot(v, v)) + sin(dot(y, v)) + sin(a * dot(v, v))],
  ['target += mean(v)^2 * sd(exp(v)) + sd(M)', (_, v, M) => (sum(v) / 4) ** 2 * sd(v.map(exp)) + sd(M.flat())],
  ['target += a * (size(M) + 10 * rows(X) + 100 * cols(v) + size(none))', (a) => 138 * a],
  [
    'target += log_sum_exp(a * M) * dot_product(v, v)',
    (a, v, M) => log(sum(M.flat().map((m) => exp(a * m)))) * dot(v, v),
  ],
  [
    'target += max(v) * min(M) * max(g) + max(v, 0)',
    (_, v, M) => sum(v.map((e) => Math.max(e, 0) + 4 * Math.max(...v) * Math.min(...M.flat()))),
  ],
  [
    'target += sin(cumulative_sum(cumulative_sum(a * v)) - cumulative_sum(y))',
    (a, v) => sum(running(running(v)).map((s, i) => sin(a * s - running(y)[i]))),
  ],
  [
    's = sum(v); t = sum(sin(s * v)); target += t * s + t + s',
    (_, v) => sum(v.map((e) => sin(sum(v) * e))) * (sum(v) + 1) + sum(v),
  ],
  [
    'for (n in 1:N) { t = v[n] * y[n]; target += t^2; target += a }\nt = a; target += t',
    (a, v) => over(4, (i) => (v[i] * y[i]) ** 2) + 5 * a,
  ],
  ['for (n in -1:1)\n{\n target += exp(n * a)\n}', (a) => exp(-a) + 1 + exp(a)],
  [
    'for (i in 1:N) { for (j in i+1:N) { target += sin(v[i] * v[j]) } }',
    (_, v) => over(4, (i) => over(3 - i, (k) => sin(v[i] * v[i + k + 1]))),
  ],
  [
    'for (i in 1:N) { k = i - 1; for (j in 1:k) { target += sin(a * v[k] * log(k) + j) } }',
    (a, v) => over(4, (k) => over(k, (j) => sin(a * v[k - 1] * log(k) + j + 1))),
  ],
  [
    'for (i in 1:N) { w = v[1:i-1]^2; for (j in 2:i) { target += sin(a * log(sum(w)) + w[j-1]) } }',
    (a, v) => over(4, (k) => over(k, (j) => sin(a * log(dot(v.slice(0, k), v)) + v[j] ** 2))),
  ],
  [
    'for (j in 1:3) { target += sin(sum(v[start[j]:stop[j]] .* y[start[j]:stop[j]])) }',
    (_, v) => sin(dot(v.slice(0, 2), y)) + sin(dot(v.slice(2), y.slice(2))),
  ],
  [
    'for (j in 1:3) { y[start[j]:stop[j]] ~ normal(v[j], a) }',
    (a, v) => over(4, (i) => -0.5 * ((y[i] - v[i < 2 ? 0 : 2]) / a) ** 2 - log(a) - 0.5 * log(2 * Math.PI)),
  ],
  [
    'for (n in 1:N) { c = cumulative_sum(v[1:n] * n); target += c[n] * sin(c) }',
    (_, v) => over(4, (n) => (n + 1) * running(v)[n] * over(n + 1, (k) => sin((n + 1) * running(v)[k]))),
  ],
  [
    'for (n in 1:N) { target += log_sum_exp(log(v^2) + y[n] * v) }',
    (_, v) => over(4, (n) => log(over(4, (k) => v[k] ** 2 * exp(y[n] * v[k])))),
  ],
  [
    'for (i in 1:2) { for (j in 1:N) { target += M[i, j] * log(5 + X[i, j] * j) } }',
    (_, v, M) => over(2, (i) => over(4, (j) => M[i][j] * log(5 + X[i][j] * (j + 1)))),
  ],
  [
    'for (n in 1:size(none)) { target += none[1] * v[9]; y ~ normal(v[n:9], -1) }\nnone ~ normal(0, -a); target += a',
    (a) => a,
  ],
  ['target += if(y > 0, v * log(y), a)', (a, v) => over(4, (i) => (y[i] > 0 ? v[i] * log(y[i]) : a))],
  ['t = a * log(y); target += t[3:4]', (a) => a * log(0.6)],
  ['beta = a; gamma = 2; sum = v; beta ~ beta(gamma, 1); target += sum(sum)', (a, v) => log(2 * a) + sum(v)],
])('%j', (model, exact) => {
  expectDensity(build({ data, parameters, model }), POINT, (x) =>
    exact(x[0], x.slice(1, 5), [x.slice(5, 9), x.slice(9)]),
  );
});

test.each([...scalarFunctions])('%s acts on each element, with the slopes of finite differences', (name, rule) => {
  const args = ['v', 'a', 'w'].slice(0, rule.partials.length);
  const offset = name === 'acosh' ? 1 : 0;
  if (name === 'polygamma') args[0] = '1';
  const built = build({
    parameters: { v: { size: 2 }, a: {}, w: { size: 2 } },
    model: `target += [1, 2] * ${name}(${args})`,
  });
  const exact = (x: number[]) =>
    over(2, (i) => (i + 1) * rule.evaluate(...[args[0] === '1' ? 1 : x[i], x[2], x[3 + i]].slice(0, args.length)));
  expectDensity(built, [0.3 + offset, 0.8 + offset, 0.45, -0.2, 1.3], exact);
});

describe.each([
  [8, 8],
  [37, 5],
  [16, 25],
])('a %d × %d matrix of data', (rows, columns) => {
  const A = range(rows).map((i) => range(columns).map((j) => sin(i * i + 3 * j)));
  const given = { data: { A }, parameters: { b: { size: 'cols(A)' } } };
  const x = range(columns).map((j) => Math.cos(j) / 2);

  test.each(['target += sin(A * b)', 'for (n in 1:rows(A)) { target += sin(dot_product(b, A[n])) }'])('%s', (model) => {
    expectDensity(build({ ...given, model }), x, (b) => sum(A.map((row) => sin(dot(row, b)))));
  });

  test('multiplies in a loop, and twice in one expression', () => {
    const built = build({ ...given, model: 'for (k in 1:2) { target += sin((A * (k * b)) .* (A * b^2)) }' });
    expectDensity(built, x, (b) =>
      over(2, (k) =>
        sum(
          A.map((row) =>
            sin(
              (k + 1) *
                dot(row, b) *
                dot(
                  row,
                  b.map((e) => e * e),
                ),
            ),
          ),
        ),
      ),
    );
  });
});

test('parameters and reported names are laid out in order, row by row', () => {
  const built = build({
    data: { K: 2, low: [1, 2] },
    parameters: {
      s: null,
      B: {
        size: ['K', 2],
        lower: [
          [0, 1],
          [2, -Infinity],
        ],
      },
      t: { size: 'K', lower: 'low - 1', upper: [5, '3 * K'] },
    },
    model: 'C = s * B; total = sum(t); fixed = low^2; target += C; target += total',
    report: ['total', 's', 'C', 'fixed'],
  });
  expect(built.target.parameters).toEqual([
    { name: 's', shape: [] },
    { name: 'B', shape: [2, 2] },
    { name: 't', shape: [2] },
  ]);
  expect(built.target.reported.map(({ name }) => name)).toEqual(['s', 'B', 't', 'total', 'C', 'fixed']);
  expect([...built.space.lower]).toEqual([-Infinity, 0, 1, 2, -Infinity, 0, 1]);
  expect([...built.space.upper.slice(4)]).toEqual([Infinity, 5, 6]);
  expect(built.report([2, 1, 2, 3, 4, 5, 6])).toEqual([2, 1, 2, 3, 4, 5, 6, 11, 2, 4, 6, 8, 1, 4]);
});

test.each(['constructor', '__proto__', 'toString', 'x', 'out', 'k0', 't0', 'Math', 'target', 'file', 'σ'])(
  '%s is a plain name',
  (name) => {
    const named = (value: unknown) => Object.fromEntries([[name, value]]);
    expect(build({ parameters: named({}), model: `target += ${name}^2` }).value([3])).toBe(9);
    expect(build({ data: named(2), parameters: { p: {} }, model: `target += ${name} * p` }).value([3])).toBe(6);
    expect(
      build({ parameters: { p: {} }, model: `${name} = 2 * p; target += ${name}`, report: [name] }).report([3]),
    ).toEqual([3, 6]);
  },
);

test('the code does not grow with the data, and memory grows in proportion', () => {
  const [small, large] = [1000, 20000].map((N) => {
    const model =
      'for (n in 2:N) { y[n] ~ lognormal(a * y[n - 1], 1) }\nstate = cumulative_sum(a * y); state ~ normal([y, y][2], 1)';
    const { space, target } = build({ data: { N, y: range(N).map((i) => i + 1) }, parameters: { a: {} }, model });
    return { lines: String(space.gradient).split('\n').length, memory: target.memory! / N };
  });
  expect(large.lines).toBe(small.lines);
  expect(large.memory).toBeLessThan(1.05 * small.memory);
  expect(large.memory).toBeGreaterThan(8);
});

test('a sum of 2,000 vectors and a chain of 2,000 definitions compile', () => {
  const long = build({
    parameters: { v: { size: 2 } },
    model: `target += ${range(2000)
      .map((k) => `${k} * v`)
      .join(' + ')}`,
  });
  expect(long.gradient([1, 1])).toEqual({ value: 2000 * 1999, slopes: [1000 * 1999, 1000 * 1999] });
  const chain = range(2000)
    .map((k) => `v${k + 1} = (v${k} + v${k}) / 2`)
    .join('\n');
  expect(build({ parameters: { v0: { size: 2 } }, model: `${chain}\ntarget += v2000` }).gradient([1, 2])).toEqual({
    value: 3,
    slopes: [1, 1],
  });
});

test('a model too long for one function has the sum of its statements', () => {
  const model = range(200)
    .map((k) => `target += sin(${k} / 100 * w + y)`)
    .join('\n');
  const built = build({ data: { y }, parameters: { v: { size: 4 } }, model: `w = v^2\n${model}` });
  expectDensity(built, POINT.slice(0, 4), (v) => over(200, (k) => over(4, (i) => sin((k / 100) * v[i] ** 2 + y[i]))));
});

test('the first call of a model with long loops is already right', () => {
  const n = 700;
  const model = 'w = exp(a * u); c = cumulative_sum(w[back]); target += c[size(u)] + w[size(u)]';
  const u = range(n).map(sin);
  const built = build({ data: { u, back: range(n).map((i) => n - i) }, parameters: { a: {} }, model });
  expectDensity(built, [0.4], ([a]) => sum(u.map((e) => exp(a * e))) + exp(a * u[n - 1]));
});
