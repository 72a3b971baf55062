import fc from 'fast-check';
import { expect, test } from 'vitest';
import { generate, gradient, Graph, laplacian, readFormula, scalarFunctions, termsUnder } from './index';

const variables = ['x', 'y', 'z'];

function compile(text: string) {
  const graph = new Graph();
  const term = readFormula(graph, text, { variables, option: 'f' });
  const program = generate(term, [...gradient(graph, term, 3), laplacian(graph, term, 3)]);
  return (point: number[]) => {
    const out = new Float64Array(4);
    return { value: program(Float64Array.from(point), out), slopes: [...out.slice(0, 3)], laplacian: out[3] };
  };
}

/** Exact derivatives, and central differences of the value at two step sizes. */
function compare(text: string, point: number[]) {
  const at = compile(text);
  const { value, slopes, laplacian } = at(point);
  const differences = (h: number) => {
    const sides = point.map((_, i) => [h, -h].map((step) => at(point.with(i, point[i] + step)).value));
    const curvature = sides.reduce((sum, [up, down]) => sum + (up - 2 * value + down) / h ** 2, 0);
    return [...sides.map(([up, down]) => (up - down) / (2 * h)), curvature];
  };
  const [coarse, fine] = [differences(1e-3), differences(5e-4)];
  const near = (a: number, b: number, tolerance: number) => Math.abs(a - b) <= tolerance * (1 + Math.abs(b));
  return {
    converged: Math.abs(value) < 100 && fine.every((each, i) => near(each, coarse[i], 1e-4)),
    agrees: [...slopes, laplacian].every((each, i) => near(each, (4 * fine[i] - coarse[i]) / 3, 1e-5)),
  };
}

const ARGUMENTS = ['x * y + 0.1', 'y^2 + z', 'z * x - 0.3'];
const SPECIAL: Record<string, string> = { acosh: 'acosh(1 + x * y)', polygamma: 'polygamma(1, x * y + 0.4)' };
const calls = [...scalarFunctions].map(
  ([name, { partials }]) => SPECIAL[name] ?? `${name}(${ARGUMENTS.slice(0, partials.length)})`,
);

test.each([...calls, '(x + z)^(y * z)', 'x * y / (y + z)', '(-x)^21', 'x^2.5', 'lgamma(-x)', 'gamma(x - 3)'])(
  '%s has the derivatives of finite differences',
  (text) => expect(compare(text, [0.7, 0.6, 0.9])).toEqual({ converged: true, agrees: true }),
);

test('so have random formulas', () => {
  const { tree } = fc.letrec<{ tree: string; call: string; binary: string }>((tie) => ({
    tree: fc.oneof(
      { maxDepth: 4, depthSize: 'xlarge' },
      fc.constantFrom(...variables, '2', '0.3'),
      tie('call'),
      tie('binary'),
    ),
    binary: fc.tuple(tie('tree'), fc.constantFrom(...'+-*/^'), tie('tree')).map((parts) => `(${parts.join(' ')})`),
    call: fc
      .tuple(
        fc.constantFrom(...[...scalarFunctions].filter(([name]) => name !== 'polygamma')),
        tie('tree'),
        tie('tree'),
        tie('tree'),
      )
      .map(([[name, { partials }], ...args]) => `${name}(${args.slice(0, partials.length)})`),
  }));
  const point = [0.7312, 0.4177, 1.3291];
  fc.assert(
    fc.property(tree, (text) => {
      const { converged, agrees } = compare(text, point);
      // The chain rule has no answer where a part is singular and the whole is not, as in sqrt(x - x).
      const { slopes, laplacian } = compile(text)(point);
      fc.pre(converged && [...slopes, laplacian].every(Number.isFinite));
      return agrees;
    }),
    { numRuns: 500 },
  );
});

test.each([
  ['x^2 + y^3 + z^20', [0, -1, 0], { value: -1, slopes: [0, 3, 0], laplacian: -4 }],
  ['if(x > 0, sqrt(x) * y, y^2)', [-1, 3, 0], { value: 9, slopes: [0, 6, 0], laplacian: 2 }],
  ['max(1, sqrt(x))', [0, 0, 0], { value: 1, slopes: [0, 0, 0], laplacian: 0 }],
  ['log1p_exp(x) + inv_logit(y) + tanh(z)', [800, -800, 800], { value: 801, slopes: [1, 0, 0], laplacian: 0 }],
])('%s is exact at %j', (text, point, expected) => {
  const { value, slopes, laplacian } = compile(text)(point);
  expect({ value, slopes: slopes.map((slope) => slope + 0), laplacian }).toEqual(expected);
});

test('a gradient is a few times the size of its formula, whatever the number of variables', () => {
  const names = Array.from({ length: 400 }, (_, i) => `x${i}`);
  const graph = new Graph();
  const term = readFormula(graph, names.map((name) => `sin(${name})`).join(' * '), { variables: names, option: 'f' });
  const slopes = gradient(graph, term, names.length);
  expect(termsUnder([term, ...slopes]).length).toBeLessThan(3 * termsUnder([term]).length);
  const out = new Float64Array(names.length);
  const value = generate(term, slopes)(new Float64Array(names.length).fill(1.5), out);
  for (const slope of out) expect(slope / value).toBeCloseTo(1 / Math.tan(1.5), 12);
});
