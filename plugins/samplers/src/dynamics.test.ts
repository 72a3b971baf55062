import { deriveRandom, fillNormal } from '@ergode/numerics';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { bent, drawBent, normals, runChain, targetOf } from '../test/bind';
import { rotation, straightFlow } from './hamiltonian/flows';
import { Integrator } from './hamiltonian/integrator';
import { energyOf, newPhasePoint } from './hamiltonian/phase-point';
import { Block } from './parts/block';
import { metricOf, unitMetric } from './parts/metric';
import { fold } from './random-walk/transition';

const closeTo = (values: Iterable<number>, digits: number) => [...values].map((value) => expect.closeTo(value, digits));
const blockOf = (target: any, boundary: any, on?: string[]) =>
  new Block('test', target, { boundary, on }, { warmup: 0 });
const between = (min: number, max: number) => fc.double({ min, max, noNaN: true });

test('the gradient on the unbounded scale matches finite differences', () => {
  const block = blockOf(bent, 'transform', ['c', 'a', 'b']);
  block.hold(Float64Array.of(0, 0, 0, 0.4));
  fc.assert(
    fc.property(fc.array(between(-3, 2), { minLength: 3, maxLength: 3 }), (values) => {
      const q = Float64Array.from(values);
      const gradient = new Float64Array(3);
      expect(block.gradient(q, gradient)).toBeCloseTo(block.logDensity(q), 12);
      const slopes = q.map(
        (value, i) => (block.logDensity(q.with(i, value + 1e-6)) - block.logDensity(q.with(i, value - 1e-6))) / 2e-6,
      );
      expect([...gradient]).toEqual(closeTo(slopes, 6));
    }),
  );
});

const correlated = metricOf(Float64Array.of(1, 0.6, 0, 0, 0.6, 1, 0.3, 0, 0, 0.3, 1, 0.2, 0, 0, 0.2, 2), 4);

test('a step backwards undoes a step with bounces', () => {
  const flows = fc.constantFrom(straightFlow, rotation(new Float64Array(4)), rotation(Float64Array.of(2, -2, 3, 1)));
  fc.assert(
    fc.property(
      fc.nat(),
      flows,
      fc.constantFrom(unitMetric(4), correlated),
      between(0.1, 1.6),
      (seed, flow, metric, h) => {
        const random = deriveRandom(seed, 'step');
        const integrator = new Integrator(blockOf(bent, 'reflect'), flow);
        const point = newPhasePoint(4);
        point.q.set(drawBent(random));
        fillNormal(point.w, random);
        integrator.block.gradient(point.q, point.gradient);
        const start = [...point.q, ...point.w];
        integrator.step(metric, point, h);
        expect(integrator.block.isInside(point.q)).toBe(true);
        integrator.step(metric, point, -h);
        expect([...point.q, ...point.w]).toEqual(closeTo(start, 7));
      },
    ),
    { numRuns: 1000 },
  );
});

test('an arc that would leave the box and return within the step bounces, and keeps its energy', () => {
  // q = sin t meets the wall ½ at π/6, and is then sin(π/3 − t).
  const target = targetOf([-5], [0.5], ([x], out) => ((out[0] = -x), (-x * x) / 2));
  const point = { ...newPhasePoint(1), w: Float64Array.of(1), logDensity: 0 };
  new Integrator(blockOf(target, 'reflect'), rotation(new Float64Array(1))).step(unitMetric(1), point, 3);
  expect(point.q[0]).toBeCloseTo(Math.sin(Math.PI / 3 - 3), 12);
  expect(energyOf(point)).toBeCloseTo(0.5, 12);
});

test('folding is repeated mirroring', () => {
  fc.assert(
    fc.property(between(-50, 50), between(-2, 0), between(0.5, 3), (value, lower, upper) => {
      let mirrored = value;
      while (mirrored < lower || mirrored > upper) mirrored = 2 * (mirrored < lower ? lower : upper) - mirrored;
      expect(fold(value, lower, upper)).toBeCloseTo(mirrored, 10);
    }),
  );
});

test('nuts stops within one period on independent normals, at any step size', () => {
  const target = normals(new Array(100).fill(1));
  for (const stepSize of [0.1, 0.195, 0.2, 0.4, 0.42]) {
    const { gradients } = runChain({ use: 'nuts', stepSize }, target, new Array(100).fill(1), 0, 50);
    expect((gradients / 50) * stepSize).toBeGreaterThan(Math.PI / 2);
    expect((gradients / 50) * stepSize).toBeLessThan(2 * Math.PI + 2 * stepSize);
  }
});

test.each(['nuts', 'hmc', 'horowitz', 'sol-hmc', 'rwm'])('%s rejects and counts NaN densities', (use) => {
  const target = targetOf(
    [-Infinity],
    [Infinity],
    ([x], out) => ((out[0] = x < -1 ? NaN : -x), x < -1 ? NaN : (-x * x) / 2),
  );
  const { rows, invalid, meanAcceptance } = runChain({ use }, target, [0], 300, 2000);
  expect(Math.min(...rows.flat())).toBeGreaterThan(-1);
  expect(Math.max(...rows.flat())).toBeGreaterThan(2);
  expect(invalid).toBeGreaterThan(0);
  expect(meanAcceptance).toBeGreaterThan(0.3);
});

test('nuts counts no divergence at a rejecting wall', () => {
  const spec = { use: 'nuts', boundary: 'reject', stepSize: 0.3 };
  expect(runChain(spec, bent, [0, 0, 0, 0], 0, 500)).toMatchObject({ divergences: 0, moves: 500 });
});
