import { defineCompressor, definePlugin, z } from 'ergode/plugin';

/** Lays the magnitudes end to end, and takes `budget` evenly spaced points. Each gives its entry an equal share. */
function compress(values, budget, random) {
  let norm = 0;
  for (let i = 0; i < values.length; i++) norm += Math.abs(values[i]);
  if (norm === 0) return;
  const share = norm / budget;
  let position = random.uniform();
  for (let i = 0; i < values.length; i++) {
    position += Math.abs(values[i]) / share;
    const points = Math.floor(position);
    position -= points;
    values[i] = Math.sign(values[i]) * points * share;
  }
}

const compressor = defineCompressor({
  name: 'my-component',
  summary: 'Evenly spaced samples, in proportion to size',
  options: z.strictObject({ keep: z.int().positive().describe('The most nonzeros left in a vector') }),
  // The engine keeps the largest entries itself, and passes the rest of each shard with its part of `keep`.
  create: ({ keep }) => ({ keep, compress }),
});

export default definePlugin({ name: 'my-component', kernel: 1, components: [compressor] });
