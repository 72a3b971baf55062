import { deriveRandom, normalCdf } from '@ergode/numerics';
import { refusalOf, testContext } from '@ergode/testkit';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { finite } from './finite';
import { ising } from './ising';
import { NormalInterval } from './normal-interval';
import { truncatedNormal } from './truncated-normal';

const create = (component: any, options: object) => component.create(component.options.parse(options), testContext());

describe('ising', () => {
  const target = create(ising, { rows: 3, columns: 4, beta: 0.4 });
  const report = (x: Float64Array) => {
    const out = new Float64Array(3);
    target.report(x, out);
    return [...out];
  };

  test('counts each bond once, with the sites running down the columns', () => {
    expect(report(new Float64Array(12).fill(-1))).toEqual([-24, -12, 12]);
    // One column turned over breaks 2 × 3 of the 24 bonds.
    expect(report(new Float64Array(12).fill(1).fill(-1, 0, 3))).toEqual([-12, 6, 6]);
  });

  test('its conditionals follow from its density', () => {
    fc.assert(
      fc.property(fc.nat(), fc.nat(11), (seed, site) => {
        const [x, law] = [new Float64Array(12), new Float64Array(2)];
        target.space.draw(x, deriveRandom(seed, 'spins'));
        target.space.conditional(x, site, law);
        const [down, up] = [-1, 1].map((spin) => Math.exp(target.logDensity(x.fill(spin, site, site + 1))));
        expect([...law]).toEqual([down, up].map((each) => expect.closeTo(each / (down + up), 14)));
      }),
    );
  });

  test('refuses a lattice that cannot be held', () => {
    expect(refusalOf(() => create(ising, { rows: 1e5, columns: 1e5, beta: 1 })).message).toMatch(/at most/);
  });
});

describe('finite', () => {
  test('starts only where there is weight, and reports the state as an indicator', () => {
    const target = create(finite, { weights: [0, 1e308, 0, 1e308] });
    const [x, out, law] = [new Float64Array(1), new Float64Array(5), new Float64Array(4)];
    const random = deriveRandom(1, 'start');
    const starts = Array.from({ length: 40 }, () => (target.space.draw(x, random), x[0]));
    expect(new Set(starts)).toEqual(new Set([1, 3]));
    for (const state of [1, 3]) target.report(Float64Array.of(state), out);
    expect([...out]).toEqual([3, 0, 0, 0, 1]);
    target.space.conditional(x, 0, law);
    expect([...law]).toEqual([0, 0.5, 0, 0.5]);
    expect([0, 0.5, 4].map((state) => target.logDensity([state]))).toEqual([-Infinity, -Infinity, -Infinity]);
  });

  test('refuses weights that are all 0', () => {
    expect(refusalOf(() => create(finite, { weights: [0, 0] })).location.option).toBe('weights');
  });
});

describe('a normal distribution on an interval', () => {
  // From scipy.stats.truncnorm.ppf.
  test.each([
    [-1, 2.5, [-0.9660618968030643, 0.192239748907975, 2.1818306681742197]],
    [3, Infinity, [3.0030599094211876, 3.2051549205989334, 4.197414437605671]],
    [-Infinity, -7.9, [-8.455076920909994, -7.985943355272347, -7.901252622677693]],
    [8.1, 8.2, [8.100686346456618, 8.140088382185295, 8.198463445346277]],
    [-41, -40, [-40.114892634811596, -40.01731412676465, -40.0002511008662]],
    [100, Infinity, [100.00010049326085, 100.00693053875256, 100.04603650339043]],
  ])('has the quantiles of (%d, %d)', (a, b, quantiles) => {
    const interval = new NormalInterval(2, 1 + 2 * a, 1 + 2 * b).centredOn(1);
    [0.01, 0.5, 0.99].forEach((p, k) => {
      expect(interval.quantile(p)).toBeCloseTo(1 + 2 * quantiles[k], 10);
      expect(interval.cdf(1 + 2 * quantiles[k])).toBeCloseTo(p, 9);
    });
  });

  test('is exponential very far out, and uniform when very narrow', () => {
    expect(new NormalInterval(1, 0, Infinity).centredOn(-1e9).quantile(0.5) * 1e9).toBeCloseTo(Math.LN2, 12);
    expect(new NormalInterval(1, 0, 1e-30).centredOn(3).quantile(0.25) * 1e30).toBeCloseTo(0.25, 12);
  });

  test('its quantile is strictly inside, and its CDF inverts that', () => {
    const power = (min: number, max: number) => fc.integer({ min: 10 * min, max: 10 * max }).map((k) => 10 ** (k / 10));
    const ps = fc.oneof(
      fc.constantFrom(0, 1 - 2 ** -53),
      fc.nat(999).map((k) => k / 1000),
    );
    const widths = fc.oneof(power(-12, 2), fc.constant(Infinity));
    fc.assert(
      fc.property(power(-2, 5), fc.boolean(), widths, fc.boolean(), ps, (distance, left, width, mirrored, p) => {
        const [lower, upper] = mirrored ? [-width, 0] : [0, width];
        const interval = new NormalInterval(1, lower, upper).centredOn(left ? -distance : distance);
        const x = interval.quantile(p);
        expect(x > lower && x < upper).toBe(true);
        expect(interval.cdf(x)).toBeCloseTo(p, 8);
      }),
      { numRuns: 3000 },
    );
  });
});

describe('truncated-normal', () => {
  const plain = {
    mean: [1, 0],
    covariance: [
      [1, 0.6],
      [0.6, 1],
    ],
  };

  test('takes null or an infinity for no bound, and its density ignores the bounds', () => {
    const target = create(truncatedNormal, { ...plain, lower: [-Infinity, 5], upper: [null, Infinity] });
    expect([...target.space.lower, ...target.space.upper]).toEqual([-Infinity, 5, Infinity, Infinity]);
    expect(target.logDensity(Float64Array.of(1, 0))).toBeCloseTo(-Math.log(2 * Math.PI * 0.8), 14);
    expect(target.space.conditional.cdf(Float64Array.of(5, 6), 0)).toBeCloseTo(normalCdf((5 - 4.6) / 0.8), 13);
  });

  test.each([
    [{ lower: [0, 2], upper: [1, 2] }, 'lower.1', /x\[2\] is 2.*not below/],
    [{ upper: [1] }, 'upper', /2 coordinates/],
    [
      {
        covariance: [
          [1, 2],
          [2, 1],
        ],
      },
      'covariance',
      /positive definite/,
    ],
  ])('refuses %j', (change, option, message) => {
    const refusal = refusalOf(() => create(truncatedNormal, { ...plain, ...change }));
    expect(refusal.message).toMatch(message);
    expect(refusal.location.option).toBe(option);
  });
});
