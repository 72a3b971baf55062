// Every built-in component passes the public testkit, and a deliberately wrong one fails each check.
// The built-in methods pass it in method-contract.test.ts.
import { describe, expect, test } from 'vitest';
import { dataFile, molecule } from '../../../plugins/fri/test/run';
import { proposing } from '../../../plugins/permutation/src/proposal';
import * as ergode from '../src/api/plugin';
import * as kit from '../src/api/testkit';
import { builtInPlugins } from '../src/plugins';

const { z } = ergode;
const checks: Record<string, kit.Check<any>> = {
  operator: kit.checkOperator,
  compressor: kit.checkCompressor,
  sampler: kit.checkSampler,
  estimator: kit.checkEstimator,
  target: kit.checkTarget,
  trial: kit.checkTrial,
  method: kit.checkMethod,
};

const water = molecule('h2o-sto3g');
const hubbard = { use: 'hubbard', size: [4], periodic: false, u: 4 };
const ising = { use: 'ising', rows: 3, columns: 3, beta: 0.3 };
const finite = { use: 'finite', weights: [3, 1, 6] };
const normal = {
  use: 'truncated-normal',
  mean: [0, 1],
  covariance: [
    [1, 0.5],
    [0.5, 2],
  ],
  lower: [-1, 0],
};
const model = {
  use: 'model',
  parameters: { a: { size: 2 }, s: { lower: 0 } },
  model: 'a ~ student_t(4, 1, s); s ~ gamma(2, 1)',
};
const reservoir = {
  use: 'reservoir',
  blocks: [1, 2].map((k) => ({ volume: 1e6 * k, compressibility: 1e-4, pressure: 300 })),
  connections: [{ from: 0, to: 1, transmissibility: 3 }],
  wells: [{ rate: 50, perforations: [{ block: 0, productivity: 3 }] }],
  timeStep: 100,
  steps: 3,
  observations: [{ well: 0, step: 3, value: 230, sd: 20 }],
};

const rows: [kind: string, spec: any, options?: object][] = [
  ...[
    water,
    hubbard,
    {
      use: 'molecule',
      atoms: [
        ['Li', 0, 0, 0],
        ['H', 0, 0, 1.6],
      ],
      basis: 'sto-3g',
    },
    { use: 'matrix', file: dataFile('network.mtx') },
    { use: 'heisenberg', size: [8] },
    { use: 'ising-transfer', spins: 6, temperature: 2.2, field: 0.1 },
    {
      use: 'periodic-diffusion',
      particles: 2,
      external: 'cos(2 * pi * x) * cos(2 * pi * y) / 2',
      pair: '2 * cos(pi * x) * cos(pi * y)',
    },
  ].map((spec): any => ['operator', spec]),
  ...['pivotal', 'systematic', 'stratified', 'rounding', 'multinomial', 'truncate'].map((use): any => [
    'compressor',
    { use, keep: 5 },
  ]),
  ...['nuts', 'hmc', 'horowitz', 'sol-hmc', 'rwm', 'gibbs'].map((use): any => ['sampler', { use }]),
  ...['cycle', 'mixture'].map((use): any => ['sampler', { use, steps: ['gibbs', 'horowitz'] }]),
  ['sampler', { use: 'gibbs' }, { target: ising }],
  [
    'sampler',
    {
      use: 'metropolis-hastings',
      proposal: [
        [0, 1, 2],
        [1, 1, 1],
        [2, 1, 0],
      ],
      denominator: 3,
    },
    { target: finite },
  ],
  [
    'sampler',
    {
      use: 'transition-matrix',
      matrix: [
        [1, 1, 1],
        [0, 0, 3],
        [1, 0, 2],
      ],
      denominator: 3,
    },
    { target: finite },
  ],
  ...['summary', 'autocorrelation-time', 'reblocking', 'bartlett'].map((use): any => ['estimator', { use }]),
  ...[ising, finite, normal, model, reservoir].map((spec): any => ['target', spec]),
  ['trial', { use: 'selected-ci', size: 10 }, { vectors: 3 }],
  ['trial', { use: 'active-space', electrons: 4, orbitals: 4 }, { operator: water, vectors: 2 }],
  ['trial', { use: 'reference' }],
];

test.each(rows)('the %s %j conforms', (kind, spec, options) => checks[kind](spec, options));

test('the proposal "normal" draws from its own normalised density', async () => {
  const target = await kit.build('target', ergode.distribution, {
    use: 'truncated-normal',
    mean: [0],
    covariance: [[1]],
  });
  const proposal = (await kit.build('proposal', proposing, { use: 'normal', mean: 0.5, sd: 2 })).bind(target);
  const [x, random] = [new Float64Array(1), new ergode.RandomStream(Uint32Array.of(1, 22, 333, 4444))];
  let integral = 0;
  for (let draw = 0; draw < 40_000; draw++) {
    proposal.draw(x, random);
    integral += Math.exp(-(x[0] ** 2) / 2 - proposal.logDensity(x)) / 40_000;
  }
  expect(integral).toBeCloseTo(Math.sqrt(2 * Math.PI), 1);
});

test('no built-in component is left out', () => {
  const checked = new Set([...rows.map(([kind, { use }]) => `${kind}/${use}`), 'proposal/normal']);
  const all = builtInPlugins.flatMap(({ offers }) =>
    Object.entries(offers).flatMap(([kind, names]) =>
      kind === 'method' ? [] : names.map((name) => `${kind}/${name}`),
    ),
  );
  expect([...checked].sort()).toEqual(all.sort());
});

describe('a wrong component fails:', () => {
  const capabilities: Record<string, any> = {
    operator: ergode.sparseColumns,
    compressor: ergode.compression,
    sampler: ergode.targetSampling,
    estimator: ergode.meanEstimation,
    target: ergode.distribution,
    trial: ergode.trialVectors,
    method: ergode.stepping,
  };
  /** A right component with some members replaced. */
  const changed = (right: any, changes: object) =>
    new Proxy(right, {
      get: (_, key) =>
        key in changes ? (changes as any)[key] : typeof right[key] === 'function' ? right[key].bind(right) : right[key],
    });
  const scaled = (entries: any, factor: number) => ({
    ...entries,
    values: entries.values.map((value: number) => factor * value),
  });
  const bound = (change: (right: any) => object) => (right: any) => ({
    bind: (...call: any[]) => ((transition) => changed(transition, change(transition)))(right.bind(...call)),
  });
  const pivotal = { use: 'pivotal', keep: 5 };
  const chains = { use: 'mcmc', target: normal, sampler: 'rwm', warmup: 0, draws: 4, chains: 1 };
  let calls = 0;

  test.each<[string, any, RegExp, (right: any) => object]>([
    [
      'operator',
      {
        use: 'matrix',
        rows: [
          [1, 2],
          [3, 4],
        ],
      },
      /says that it is symmetric/,
      () => ({ symmetric: true }),
    ],
    ['operator', hubbard, /above maxColumnLength/, () => ({ maxColumnLength: 1 })],
    [
      'operator',
      hubbard,
      /sampler is biased/,
      (right) => ({
        sampler: () =>
          (
            (draw) =>
            (...call: any[]) =>
              scaled(draw(...call), 1.3)
          )(right.sampler()),
      }),
    ],
    [
      'operator',
      water,
      /dense column/,
      (right) => ({ sampler: undefined, list: (keys: any) => scaled(right.list(keys), 2) }),
    ],
    ['compressor', { use: 'truncate', keep: 5 }, /It is biased/, () => ({ biased: false })],
    ['compressor', pivotal, /nonzeros too many/, () => ({ compress: () => {} })],
    [
      'compressor',
      pivotal,
      /two outcomes/,
      (right) => ({
        compress: (values: any, budget: number, random: any) => (
          calls++ % 2 && random.uniform(),
          right.compress(values, budget, random)
        ),
      }),
    ],
    [
      'sampler',
      'rwm',
      /does not keep its target/,
      (right) => ({
        bind: (target: any, settings: any) =>
          right.bind({ ...target, logDensity: (x: any) => 1.5 * target.logDensity(x) }, settings),
      }),
    ],
    ['sampler', 'rwm', /chains moved/, bound(() => ({ step: () => {} }))],
    [
      'sampler',
      'gibbs',
      /chain.changes/,
      bound((right) => ({ step: (chain: any, ...rest: any[]) => right.step({ ...chain }, ...rest) })),
    ],
    [
      'estimator',
      'reblocking',
      /error of a mean with a lag-one correlation of 0.8/,
      (right) => ({
        estimate: (series: any) => ({
          ...right.estimate(series),
          error: 1 / Math.sqrt(series.chains.length * series.chains[0].length),
        }),
      }),
    ],
    [
      'estimator',
      'reblocking',
      /changed the draws/,
      (right) => ({ estimate: (series: any) => (series.chains[0].sort(), right.estimate(series)) }),
    ],
    [
      'target',
      model,
      /derivative by s/,
      (right) => ({
        space: { ...right.space, gradient: (x: any, out: any) => [right.space.gradient(x, out), (out[2] *= 1.001)][0] },
      }),
    ],
    ['target', ising, /conditional of/, (right) => ({ logDensity: (x: any) => 2 * right.logDensity(x) })],
    [
      'trial',
      'reference',
      /overlap of vectors 0 and 0/,
      (right) => ({ build: (...call: any[]) => ({ ...right.build(...call), columns: [Float64Array.of(2)] }) }),
    ],
    [
      'method',
      chains,
      /deep-equal/,
      (right) => {
        let hidden = 0;
        return { step: (state: any) => ({ ...right.step(state), hidden: ++hidden }) };
      },
    ],
    [
      'method',
      chains,
      /changed the state/,
      (right) => ({ result: (state: any) => (state.shared.updates++, right.result(state)) }),
    ],
  ])('%s %j: %s', async (kind, spec, message, change) => {
    const capability = capabilities[kind];
    const options = z.strictObject({ right: ergode.slot(kind, capability) });
    const create = ({ right }: any) => changed(right, change(right));
    const components = [{ kind, name: 'wrong', summary: 'Wrong', provides: [capability], options, create }];
    await expect(
      checks[kind]({ use: 'wrong', right: spec }, { plugins: [{ name: 'wrong', components }] }),
    ).rejects.toThrow(message);
  });
});
