import { defineTarget, InputError, type Target } from '@ergode/kernel';
import { z } from 'zod';

export const finite = defineTarget({
  name: 'finite',
  summary: 'States 0, 1, … with given weights',
  options: z.strictObject({
    weights: z.array(z.number().nonnegative()).min(1).describe('One for each state. They need not sum to 1'),
  }),
  create({ weights }): Target {
    const possible = weights.flatMap((weight, state) => (weight > 0 ? [state] : []));
    if (possible.length === 0) throw new InputError('Every weight is 0.', { option: 'weights' });
    // Scaled first, so that the sum cannot overflow.
    const largest = weights.reduce((a, b) => Math.max(a, b));
    const total = weights.reduce((sum, weight) => sum + weight / largest, 0);
    const probabilities = Float64Array.from(weights, (weight) => weight / largest / total);
    const logWeights = Float64Array.from(weights, Math.log);
    const state = { name: 'x', shape: [] };
    return {
      parameters: [state],
      reported: [state, { name: 'probabilities', shape: [weights.length], indicator: true }],
      space: {
        type: 'discrete',
        values: Float64Array.from(weights.keys()),
        draw(x, random) {
          x[0] = possible[Math.floor(random.uniform() * possible.length)];
        },
        conditional: (_x, _i, out) => out.set(probabilities),
      },
      logDensity: (x) => logWeights[x[0]] ?? -Infinity,
      report(x, out) {
        out.fill(0, 1, 1 + weights.length);
        out[0] = x[0];
        out[1 + x[0]] = 1;
      },
      explain: ([x]) => (weights[x] > 0 ? undefined : `State ${x} has no weight.`),
    };
  },
});
