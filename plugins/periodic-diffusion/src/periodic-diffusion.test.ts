import { expect, test } from 'vitest';
import { closeTo, expectRefusal, pivotal, runFri, runMethod } from '../../fri/test/run';
import { harmonicsOf } from './potential';

const mode = (...wave: number[]) => ({ entries: [[wave, 1]] });
const diffusion = (options: object) => ({ use: 'periodic-diffusion', particles: 1, dimensions: 1, ...options });

test('a formula gives its Fourier terms on the right axes', () => {
  const terms = harmonicsOf('3 + 2 * cos(pi * (x - 2 * y)) - cos(3 * pi * z)', 3, 'pair');
  expect(Object.fromEntries(terms.map(({ wave, coefficient }) => [wave.join(), coefficient]))).toEqual({
    '1,-2,0': expect.closeTo(1, 12),
    '-1,2,0': expect.closeTo(1, 12),
    '0,0,3': expect.closeTo(-0.5, 12),
    '0,0,-3': expect.closeTo(-0.5, 12),
  });
});

test('a free mode decays at its own rate, as the splitting gives it', async () => {
  const free = { operator: diffusion({ dimensions: 2 }), compressor: pivotal(5), iterations: 5 };
  expect((await runFri({ ...free, start: mode(1, -2) })).value).toBeCloseTo(Math.expm1(-5e-3 * Math.PI ** 2) / 1e-3, 9);
  const { value } = await runMethod('subspace-iteration', { ...free, operator: diffusion({ modes: 5 }), states: 3 });
  expect(value).toEqual(
    closeTo(
      [1, 1, 4].map((square) => Math.expm1(-1e-3 * square * Math.PI ** 2) / 1e-3),
      7,
    ),
  );
});

test("the adjoint's eigenvector is exp(−V), and a ladder removes the splitting's bias", async () => {
  const grid = Array.from({ length: 32 }, (_, i) => (Math.PI * i) / 16);
  const integral = (a: number, b: number) =>
    grid
      .flatMap((x) =>
        grid.map((y) => Math.cos(a * x + b * y) * Math.exp(-(Math.cos(x) + Math.cos(y)) / 2 - Math.cos(x - y))),
      )
      .reduce((sum, value) => sum + value);
  const { results } = await runFri({
    operator: diffusion({ particles: 2, external: 'cos(pi * x) / 2', pair: 'cos(pi * x)', modes: 9, adjoint: true }),
    start: mode(0, 0),
    projections: [mode(1, 0), mode(1, -1)],
    compressor: pivotal(300),
    ladder: { timeStep: [0.004, 0.002, 0.001], order: 2 },
    iterations: 1200,
    burnIn: 1100,
  });
  const exact = [integral(1, 0) / integral(0, 0), integral(1, -1) / integral(0, 0)];
  expect(results.projectionExtrapolated.value).toEqual(closeTo(exact, 4));
  expect(results.projection.value[1] - exact[1]).toBeCloseTo(results.projectionBias.value[1], 4);
  expect(Math.abs(results.projectionBias.value[1])).toBeGreaterThan(1e-4);
  expect(results.eigenvalue.value).toBeCloseTo(0, 9);
});

test.each([
  ['', /needs a "start"/, {}, undefined],
  ['start.entries.0', /zero mode/, {}, mode(0)],
  ['start.entries.0', /list of 1 whole/, {}, mode(1, 1)],
  ['start.entries.0', /from -50 to 50/, {}, mode(51)],
  ['operator.external', /even/, { external: 'sin(pi * x)' }, mode(1)],
  ['operator.external', /has not ended/, { external: 'x^2' }, mode(1)],
  ['operator.pair', /Infinity/, { pair: '1 / x^2' }, mode(1)],
  ['operator.pair', /"y"/, { pair: 'cos(pi * y)' }, mode(1)],
])('%s: %s', (option, message, options, start) =>
  expectRefusal('fri', { operator: diffusion(options), start, compressor: pivotal(9), iterations: 9 }, option, message),
);
