import { expect, test } from 'vitest';
import { erf, erfc, gamma, logGamma, polygamma } from './special-functions';

// From SciPy's scipy.special.
test.each<[string, (x: number) => number, number[][]]>([
  [
    'erf',
    erf,
    [
      [1e-9, 1.1283791670955127e-9],
      [-0.7, -0.6778011938374183],
      [1.49, 0.9648978648432042],
      [2.5, 0.999593047982555],
    ],
  ],
  [
    'erfc',
    erfc,
    [
      [-2, 1.9953222650189528],
      [1.49, 0.035102135156795784],
      [1.5, 0.03389485352468927],
      [3, 2.2090496998585445e-5],
      [20, 5.395865611607901e-176],
    ],
  ],
  [
    'gamma',
    gamma,
    [
      [0.5, 1.7724538509055159],
      [-1.5, 2.363271801207355],
      [-2.3, -1.4471073942559183],
      [10, 362880.0],
      [30.2, 1.7410094445911316e31],
    ],
  ],
  [
    'logGamma',
    logGamma,
    [
      [1e-8, 18.42068073818021],
      [0.5, 0.5723649429247],
      [-3.7, -1.3797399049658245],
      [12.1, 17.74700727079874],
      [1000000.0, 12815504.569147611],
    ],
  ],
  [
    'digamma',
    (x) => polygamma(0, x),
    [
      [0.01, -100.56088545786868],
      [1, -0.5772156649015329],
      [-2.3, 3.3173231575618236],
      [500, 6.213607765088991],
    ],
  ],
  [
    'trigamma',
    (x) => polygamma(1, x),
    [
      [0.2, 26.26737720542378],
      [14, 0.07404026866401034],
      [-1.3, 14.53687624413708],
    ],
  ],
  [
    'polygamma 4',
    (x) => polygamma(4, x),
    [
      [0.7, -144.70825364302468],
      [25, -1.662971425007893e-5],
      [-0.3, 9731.83495623352],
    ],
  ],
])('%s', (_, f, points) => {
  for (const [x, value] of points) expect(Math.abs(f(x) / value - 1), `at ${x}`).toBeLessThan(5e-14);
});

test('poles and infinities', () => {
  expect([logGamma(0), logGamma(1), gamma(-1), gamma(200), polygamma(0, -2)]).toEqual([
    Infinity,
    0,
    NaN,
    Infinity,
    NaN,
  ]);
  expect([erf(Infinity), erfc(-Infinity), erf(NaN), erf(0)]).toEqual([1, 2, NaN, 0]);
});
