import { defineMethod, definePlugin, RandomStream, Shards, z } from 'ergode/plugin';

/** Shards depend on the problem and never on the machine, so any number of threads gives the same bits. */
const SHARDS = 16;
const DARTS = 1000;

function countHits(random) {
  let hits = 0;
  for (let dart = 0; dart < DARTS; dart++) if (random.uniform() ** 2 + random.uniform() ** 2 < 1) hits++;
  return hits;
}

function estimate({ steps, hits }) {
  const darts = steps * SHARDS * DARTS;
  const share = hits / darts;
  return { value: 4 * share, error: 4 * Math.sqrt((share * (1 - share)) / darts) };
}

const method = defineMethod({
  name: 'my-component',
  summary: 'Finds π by throwing darts at a quarter circle',
  parallel: true,
  options: z.strictObject({ iterations: z.int().positive().default(1000).describe('Steps to take') }),
  create({ iterations }, context) {
    const shards = new Shards(context.communicator, SHARDS);
    return {
      // All that changes is in this plain data, random streams included. That is what makes a run resumable.
      init: () => ({ steps: 0, hits: 0, shards: shards.own((shard) => context.random(`darts/${shard}`).state) }),
      step(state) {
        const [hits] = shards.sum(1, (shard, out, at) => (out[at] = countHits(new RandomStream(state.shards[shard]))));
        state.steps++;
        state.hits += hits;
        return { pi: (4 * hits) / (SHARDS * DARTS) };
      },
      progress: ({ steps }) => ({ step: steps, total: iterations, done: steps >= iterations }),
      runningEstimate: (state) => (state.steps > 0 ? { name: 'pi', ...estimate(state) } : undefined),
      result: (state) => ({ pi: estimate(state) }),
    };
  },
});

export default definePlugin({ name: 'my-component', kernel: 1, components: [method] });
