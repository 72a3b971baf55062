import { coordinatesOf, elementNames, permutationOf, withinOption } from '@ergode/chains';
import {
  type ChainSampler,
  type ChainSettings,
  defineSampler,
  InputError,
  type PlainData,
  samplerKind,
  slot,
  type Target,
  targetSampling,
  type Transition,
} from '@ergode/kernel';
import { z } from 'zod';
import { blockOptions } from './parts/block';

const options = z.strictObject({
  steps: z.array(slot(samplerKind.name, targetSampling)).min(1).describe('The samplers, which may be compositions'),
  on: blockOptions.on,
  boundary: blockOptions.boundary.describe('The default for the steps'),
});

/** Which steps run in an iteration. */
interface Schedule {
  /** Every step that ever does. */
  readonly possible: readonly number[];
  next(uniform: () => number): readonly number[];
}

function bindSteps(
  { steps, on, boundary }: z.output<typeof options>,
  target: Target,
  outer: ChainSettings,
): Transition[] {
  const settings = { ...outer, on: on ?? outer.on, boundary: boundary ?? outer.boundary };
  const allowed = new Set(coordinatesOf(target, settings.on));
  return steps.map((sampler, index) =>
    withinOption(`steps.${index}`, () => {
      const step = sampler.bind(target, settings);
      const stray = step.coordinates.find((coordinate) => !allowed.has(coordinate));
      if (stray === undefined) return step;
      const name = elementNames(target.parameters)[stray];
      throw new InputError(`This step updates ${name}, which the composition around it holds fixed.`, { option: 'on' });
    }),
  );
}

function compose(steps: readonly Transition[], schedule: Schedule): Transition<PlainData[]> {
  return {
    coordinates: [...new Set(schedule.possible.flatMap((index) => steps[index].coordinates))],
    names: steps.flatMap(({ names }) => names),
    usesGradient: steps.some(({ usesGradient }) => usesGradient),
    memory: steps.reduce((total, { memory = 0 }) => total + memory, 0),
    init: (chain, random) => steps.map((step) => step.init(chain, random)),
    step(chain, states, random) {
      for (const index of schedule.next(() => random.uniform())) steps[index].step(chain, states[index], random);
    },
    tallies: (states) => steps.flatMap((step, index) => step.tallies(states[index])),
    permutation() {
      const maps = steps.map((step, index) => withinOption(`steps.${index}`, () => permutationOf(step)));
      const before = steps.map((_, index) => steps.slice(0, index).flatMap(({ names }) => names).length);
      return {
        *updates(shared) {
          for (const index of schedule.next(() => shared.choice())) {
            for (const update of maps[index].updates(shared)) {
              yield {
                sampler: before[index] + update.sampler,
                forward: (state) => update.forward(state),
                backward: (state) => update.backward(state),
              };
            }
          }
        },
      };
    },
  };
}

function atRandom(weights: readonly number[]): Schedule {
  const possible = weights.flatMap((weight, index) => (weight > 0 ? [index] : []));
  if (possible.length === 0) throw new InputError('At least one weight must be above 0.', { option: 'weights' });
  const total = weights.reduce((sum, weight) => sum + weight);
  return {
    possible,
    next(uniform) {
      let rest = uniform() * total;
      return [possible.find((index) => (rest -= weights[index]) < 0) ?? possible[0]];
    },
  };
}

export const cycle = defineSampler({
  name: 'cycle',
  summary: 'Runs several samplers in order, as one iteration',
  provides: [targetSampling],
  options,
  create: (given): ChainSampler => {
    const possible = [...given.steps.keys()];
    return { bind: (target, outer) => compose(bindSteps(given, target, outer), { possible, next: () => possible }) };
  },
});

export const mixture = defineSampler({
  name: 'mixture',
  summary: 'Runs one of several samplers in each iteration, chosen at random',
  provides: [targetSampling],
  options: options.extend({
    weights: z.array(z.number().nonnegative()).optional().describe('One for each step. The default is equal weights'),
  }),
  create: (given): ChainSampler => {
    const { steps, weights = steps.map(() => 1) } = given;
    if (weights.length !== steps.length) {
      throw new InputError(`There are ${weights.length} weights for ${steps.length} steps.`, { option: 'weights' });
    }
    const schedule = atRandom(weights);
    return { bind: (target, outer) => compose(bindSteps(given, target, outer), schedule) };
  },
});
