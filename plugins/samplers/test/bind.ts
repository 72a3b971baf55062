import { newChain } from '@ergode/chains';
import type { Random, Target } from '@ergode/kernel';
import { fillNormal } from '@ergode/numerics';
import { testContext } from '@ergode/testkit';
import { cycle, mixture } from '../src/compositions';
import { hmc, horowitz, nuts, solHmc } from '../src/hamiltonian/samplers';
import { rwm } from '../src/random-walk/rwm';

const components = [nuts, hmc, horowitz, solHmc, rwm, cycle, mixture];

/** Builds a sampler as an experiment writes it. */
export function samplerOf({ use, ...options }: any): any {
  const component: any = components.find(({ name }) => name === use);
  const parsed = component.options.parse(options);
  return component.create({ ...parsed, steps: options.steps?.map(samplerOf) }, testContext());
}

/** A target with one scalar parameter, a, b, c, …, for each bound. `density` gives log π and writes its gradient. */
export function targetOf(lower: number[], upper: number[], density: (x: Float64Array, out: Float64Array) => number) {
  const parameters = lower.map((_, i) => ({ name: i < 26 ? String.fromCharCode(97 + i) : `x${i}`, shape: [] }));
  const unused = new Float64Array(lower.length);
  return {
    parameters,
    reported: parameters,
    space: { type: 'real', lower: Float64Array.from(lower), upper: Float64Array.from(upper), gradient: density },
    logDensity: (x) => density(x, unused),
    report: (x, out) => out.set(x),
  } satisfies Target;
}

export function normals(sds: number[]) {
  const unbounded = sds.map(() => Infinity);
  return targetOf(
    unbounded.map((bound) => -bound),
    unbounded,
    (x, out) => sds.reduce((sum, sd, i) => sum + (x[i] * (out[i] = -x[i] / sd ** 2)) / 2, 0),
  );
}

/** a ~ N(0, 1), b ~ N(0.7 a, 1), c ~ N(a²/2, 1) and d ~ N(b/2, 1), cut by every kind of bound. */
export const bent = targetOf([-0.8, -1, -Infinity, -Infinity], [1.2, Infinity, 1, Infinity], ([a, b, c, d], out) => {
  const [second, third, fourth] = [b - 0.7 * a, c - (a * a) / 2, d - b / 2];
  out.set([-a + 0.7 * second + a * third, -second + fourth / 2, -third, -fourth]);
  return -(a * a + second * second + third * third + fourth * fourth) / 2;
});

/** An exact draw, by rejection. */
export function drawBent(random: Random): Float64Array {
  for (const x = new Float64Array(4); ;) {
    fillNormal(x, random);
    x[1] += 0.7 * x[0];
    x[2] += x[0] ** 2 / 2;
    x[3] += x[1] / 2;
    if (x.every((value, i) => value > bent.space.lower[i] && value < bent.space.upper[i])) return x;
  }
}

/** Runs one chain, and gives its draws after warm-up and its tallies. */
export function runChain(spec: object, target: Target, start: number[], warmup: number, draws: number, seed = 1) {
  const random = testContext(seed).random('chain');
  const transition = samplerOf(spec).bind(target, { warmup });
  const chain = newChain(Float64Array.from(start));
  const state = transition.init(chain, random);
  const rows: number[][] = [];
  for (; chain.iteration < warmup + draws; chain.iteration++) {
    transition.step(chain, state, random);
    if (chain.iteration >= warmup) rows.push([...chain.x]);
  }
  const tallies = transition.tallies(state);
  return { rows, tallies, ...tallies[0], meanAcceptance: tallies[0].acceptance / tallies[0].moves };
}
