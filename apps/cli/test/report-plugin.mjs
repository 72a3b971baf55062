// A method from outside, whose every name is `text`. It gives hints of each type, none, or ones that throw.
import { defineMethod, definePlugin, z } from 'ergode/plugin';

const grid = (length, value) => Array.from({ length }, (_, k) => value(k));

function hintsOf(text) {
  const axis = { label: text, unit: text };
  const titled = { title: text, note: text, x: axis, y: axis };
  const x = grid(60, (k) => k / 6);
  const tail = { label: text, x, y: x.map((t) => Math.exp(-t)), error: x.map((t) => 0.01 * Math.exp(-t / 3)) };
  const mesh = { x: grid(300, (k) => (k * 0.618) % 1), y: grid(300, (k) => k / 300) };
  return [
    { ...titled, type: 'trace', column: text, burnIn: 10, level: 0 },
    { ...titled, type: 'curves', y: { log: true }, curves: [tail] },
    {
      ...titled,
      type: 'curves',
      section: text,
      curves: [{ x: [text, 'b'], y: [1, 2], error: [0.1, null], style: 'points' }],
    },
    { ...titled, type: 'histogram', y: { log: true }, edges: [0, 1, 2, 4], heights: Float64Array.of(100, 0, 3) },
    { ...titled, type: 'ranks', counts: [grid(20, () => 5), grid(20, (k) => k)], chains: [text, 2] },
    { ...titled, type: 'heat-map', color: axis, rows: [text, 'b'], values: [grid(3, (k) => k - 1), [2, null, 0]] },
    {
      ...titled,
      type: 'field',
      color: { log: true },
      points: mesh,
      values: mesh.x.map((t, k) => Math.exp(-9 * t * mesh.y[k])),
    },
  ];
}

const waves = defineMethod({
  name: 'waves',
  summary: 'Waves',
  cite: ['<i>A book</i> (1999)'],
  options: z.strictObject({
    text: z.string().default('wave'),
    hints: z.enum(['none', 'all', 'throw']).default('none'),
    iterations: z.int().default(50),
    height: z.number().default(1),
    failAt: z.int().optional(),
  }),
  create: ({ text, hints, iterations, height, failAt }, context) => ({
    init: () => ({ n: 0 }),
    step(state) {
      if (++state.n === failAt) throw new Error(text);
      return { [text]: height * Math.sin(state.n), spike: state.n === 777_777 ? 1000 : state.n % 2, fixed: 3 };
    },
    progress: ({ n }) => ({ step: n, total: iterations, done: n >= iterations }),
    result() {
      context.warn(text);
      return {
        [text]: { value: height * iterations, error: 5, unit: text, note: text },
        label: { value: text },
        list: { value: [1, 2, 3], error: [0.1, 0.2, 0.3] },
        matrix: { value: grid(30, (row) => grid(30, (column) => Math.cos(0.01 * row * column))) },
      };
    },
    plots: () => ({ none: () => [], all: () => hintsOf(text), throw: () => JSON.parse('{') })[hints](),
  }),
});

export default definePlugin({ name: 'stranger', components: [waves] });
