import { readFileSync } from 'node:fs';
import { totalSize } from '@ergode/chains';
import { deriveRandom } from '@ergode/numerics';
import { refusalOf, testContext } from '@ergode/testkit';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { densePressures, scaledReservoir } from '../../../tools/reservoir/dense-solution.mjs';
import { NetworkSolver } from './network-solver';
import { reservoirOptions } from './options';
import { reservoir } from './reservoir';
import { Simulator } from './simulator';

const create = (options: object, context = testContext()): any =>
  reservoir.create(reservoirOptions.parse(options), context);

const field = parse(readFileSync(new URL('../../../apps/examples/reservoir.yaml', import.meta.url), 'utf8')).method
  .target;
delete field.use;

/** Any graph: with loops, parallel edges, separate parts, and layers that are skipped. */
function randomReservoir(seed: number) {
  const random = deriveRandom(seed, 'reservoir');
  const below = (n: number) => Math.floor(n * random.uniform());
  const some = <T>(count: number, make: () => T) => Array.from({ length: count }, make);
  const size = () => 10 ** (random.uniform() - 0.5);
  const [n, steps] = [2 + below(10), 1 + below(5)];
  const wells = some(below(4), () => ({
    rate: below(2) ? size() : some(steps, () => size() - 1),
    perforations: some(1 + below(3), () => ({ block: below(n), productivity: size() })),
  }));
  return {
    blocks: some(n, () => ({ volume: size(), compressibility: size(), pressure: 10 * size(), layer: 2 * below(3) })),
    connections: some(below(3 * n), () => below(n)).map((from) => ({
      from,
      to: (from + 1 + below(n - 1)) % n,
      transmissibility: size(),
    })),
    wells,
    timeStep: size(),
    steps,
    observations: some(1 + below(8), () => ({
      ...(wells.length > 0 && below(2) ? { well: below(wells.length) } : { block: below(n) }),
      step: 1 + below(steps),
      value: 10 * size(),
      sd: 3 * size(),
    })),
    multipliers: below(2) ? 'each' : 'layer',
  };
}

function pointOf(target: any, seed: number) {
  const random = deriveRandom(seed, 'point');
  return Float64Array.from({ length: totalSize(target.parameters) }, () => 2 * random.uniform() - 1);
}

const logNormal = (z: number, sd: number) => -((z / sd) ** 2) / 2 - Math.log(sd * Math.sqrt(2 * Math.PI));

function expectDenseDensity(options: any, seed: number) {
  const target = create(options);
  const x = pointOf(target, seed);
  const layers = [...new Set(options.blocks.map(({ layer }: any) => layer))].sort();
  const pressures = densePressures(
    scaledReservoir(options, (kind: string, index: number, block: number) => {
      const first = totalSize(
        target.parameters.slice(
          0,
          target.parameters.findIndex(({ name }: any) => name === kind),
        ),
      );
      return x[first + (options.multipliers === 'layer' ? layers.indexOf(options.blocks[block].layer) : index)];
    }),
  );
  let exact = x.reduce((sum, each) => sum + logNormal(each, 0.5), 0);
  for (const { well, block, step, value, sd } of options.observations) {
    exact += logNormal(value - pressures[step - 1][block ?? options.blocks.length + well], sd);
  }
  expect(Math.abs(target.logDensity(x) - exact)).toBeLessThan(1e-10 * (1 + Math.abs(exact)));
}

function expectGradient(options: object, seed: number) {
  const target = create(options);
  const x = pointOf(target, seed);
  const gradient = x.map(() => NaN);
  const logDensity = target.space.gradient(x, gradient);
  expect(logDensity).toBe(target.logDensity(x));
  const moved = (i: number, h: number) => target.logDensity(x.map((each, j) => (i === j ? each + h : each)));
  gradient.forEach((slope, i) => {
    const difference = (moved(i, 1e-5) - moved(i, -1e-5)) / 2e-5;
    expect(Math.abs(slope - difference)).toBeLessThan(1e-6 * Math.abs(slope) + 1e-8 * (1 + Math.abs(logDensity)));
  });
}

describe('on random networks', () => {
  test('the density is that of the dense solution', () =>
    fc.assert(fc.property(fc.nat(), (seed) => expectDenseDensity(randomReservoir(seed), seed))));

  test('the gradient matches finite differences', () =>
    fc.assert(fc.property(fc.nat(), (seed) => expectGradient(randomReservoir(seed), seed))));
});

describe('on the example field', () => {
  test.each([
    ['each', [124, 139, 75]],
    ['layer', [7, 7, 7]],
  ])('multipliers: %s', (multipliers, lengths) => {
    const options = { ...field, multipliers };
    expect(create(options).parameters.map(({ shape }: any) => shape[0])).toEqual(lengths);
    expectDenseDensity(options, 1);
    expectGradient(options, 1);
  });

  test('every pressure is that of the dense solution', () => {
    const simulator = new Simulator(reservoirOptions.parse(field));
    simulator.run(simulator.nominal);
    const misses = densePressures(field).flatMap((pressures: number[], t: number) =>
      pressures.map((pressure, node) => Math.abs(simulator.pressure(node, t + 1) - pressure)),
    );
    expect(Math.max(...misses)).toBeLessThan(1e-9);
  });
});

describe('the solver', () => {
  test('fills nothing in on a tree, and less than a band on a grid', () => {
    const tree = Array.from({ length: 99 }, (_, k) => [k >> 2, k + 1] as const);
    expect(new NetworkSolver(100, tree).fill).toBe(99);
    const grid = Array.from({ length: 1600 }, (_, k) => [
      [k, k % 40 === 39 ? -1 : k + 1],
      [k, k + 40],
    ])
      .flat()
      .filter(([, to]) => to >= 0 && to < 1600);
    expect(new NetworkSolver(1600, grid as any).fill).toBeLessThan((1600 * 40) / 2);
  });

  test('keeps a storage that is 1e-20 of the conductance', () => {
    const solver = new NetworkSolver(2, [[0, 1]]);
    solver.factor(Float64Array.of(1e-20, 1e-20), Float64Array.of(1));
    const b = Float64Array.of(1e-20, 3e-20);
    solver.solve(b);
    expect([...b]).toEqual([expect.closeTo(2, 14), expect.closeTo(2, 14)]);
  });
});

describe('options', () => {
  const block = { volume: 1, compressibility: 1, pressure: 1 };
  const well = { rate: 1, perforations: [{ block: 0, productivity: 1 }] };
  const link = { from: 0, to: 1, transmissibility: 1 };
  const seen = { step: 1, value: 1, sd: 1 };
  const small = {
    blocks: [block, block],
    connections: [link],
    wells: [well],
    timeStep: 1,
    steps: 2,
    observations: [{ well: 0, ...seen }],
  };

  test('the prior is given to samplers as one variance or a whole matrix', () => {
    const whole = [
      [2, 1, 0, 0],
      [1, 2, 0, 0],
      [0, 0, 1, 0],
      [0, 0, 0, 1],
    ];
    const priorOf = (priorCovariance: unknown) => create({ ...small, priorCovariance }).space.priorCovariance;
    expect(priorOf(undefined)).toBe(0.25);
    expect([...priorOf(whole)]).toEqual(whole.flat());
    expect([...priorOf([1, 2, 3, 4])]).toEqual([1, 0, 0, 0, 0, 2, 0, 0, 0, 0, 3, 0, 0, 0, 0, 4]);
    expectGradient({ ...small, priorCovariance: whole }, 1);
    expect([...create({ ...small, bound: 3 }).space.lower]).toEqual([-3, -3, -3, -3]);
  });

  test.each([
    [{ connections: [{ ...link, to: 2 }] }, 'connections.0.to', /no block 2.*0 to 1/],
    [{ connections: [{ ...link, to: 0 }] }, 'connections.0', /itself/],
    [{ wells: [{ ...well, rate: [1] }] }, 'wells.0.rate', /1 rates.*2 steps/],
    [
      { wells: [{ rate: 1, perforations: [{ block: 5, productivity: 1 }] }] },
      'wells.0.perforations.0.block',
      /block 5/,
    ],
    [{ observations: [seen] }, 'observations.0', /neither/],
    [{ observations: [{ ...seen, well: 0, block: 0 }] }, 'observations.0', /both/],
    [{ observations: [{ ...seen, well: 1 }] }, 'observations.0.well', /no well 1/],
    [{ observations: [{ ...seen, block: 2 }] }, 'observations.0.block', /no block 2/],
    [{ observations: [{ ...seen, well: 0, step: 0 }] }, 'observations.0.step', /from 1 to 2/],
    [{ observations: [{ ...seen, well: 0, step: 3 }] }, 'observations.0.step', /from 1 to 2/],
    [{ steps: 1e9, observations: [{ ...seen, well: 0, step: 1e9 }] }, 'steps', /can be held/],
    [{ priorCovariance: [[1]] }, 'priorCovariance', /4 × 4/],
  ])('refuses %j', (change, option, message) => {
    const refusal = refusalOf(() => create({ ...small, ...change }));
    expect(refusal.message).toMatch(message);
    expect(refusal.location.option).toBe(option);
  });

  test.each([
    [{}, []],
    [{ connections: [link, { ...link, from: 1, to: 0 }] }, [/more than once/]],
    [{ connections: [] }, [/Block 1 has no connection/]],
    [{ observations: [] }, [/the prior/]],
  ])('warnings for %j', (change, warnings) => {
    const context = testContext();
    create({ ...small, ...change }, context);
    expect(context.warnings).toEqual(warnings.map((warning) => expect.stringMatching(warning)));
  });
});
