import {
  coordinatesOf,
  definePlugin,
  defineSampler,
  InputError,
  newTally,
  onOption,
  recordMove,
  targetSampling,
  z,
} from 'ergode/plugin';

/** Metropolis, with a uniform step in each coordinate in turn. All chains on a thread share what this gives. */
function bind({ width, on }, target, settings) {
  const { space } = target;
  if (space.type !== 'real') throw new InputError('This sampler moves real parameters only.');
  const coordinates = coordinatesOf(target, on ?? settings.on);
  return {
    names: ['my-component'],
    coordinates,
    // What differs between chains goes in this plain data, which checkpoints store.
    init: () => ({ tally: newTally() }),
    step(chain, state, random) {
      const { x } = chain;
      let logDensity = target.logDensity(x);
      for (const i of coordinates) {
        const old = x[i];
        x[i] += width * (random.uniform() - 0.5);
        const proposed = x[i] > space.lower[i] && x[i] < space.upper[i] ? target.logDensity(x) : -Infinity;
        const acceptance = Number.isFinite(proposed) ? Math.min(1, Math.exp(proposed - logDensity)) : 0;
        recordMove(chain, state.tally, settings.warmup, acceptance);
        if (random.uniform() < acceptance) {
          logDensity = proposed;
          chain.changes++;
        } else x[i] = old;
      }
    },
    tallies: (state) => [state.tally],
  };
}

const sampler = defineSampler({
  name: 'my-component',
  summary: 'Metropolis with uniform steps',
  provides: [targetSampling],
  options: z.strictObject({ width: z.number().positive().default(4).describe('Of the step'), on: onOption }),
  create: (options) => ({ bind: (target, settings) => bind(options, target, settings) }),
});

export default definePlugin({ name: 'my-component', kernel: 1, components: [sampler] });
