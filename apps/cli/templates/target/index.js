import { definePlugin, defineTarget, z } from 'ergode/plugin';

/** x ~ N(0, 1) and y ~ N(bend · x², 1). */
function banana({ bend }) {
  const parameters = [
    { name: 'x', shape: [] },
    { name: 'y', shape: [] },
  ];
  const logDensity = (point) => -(point[0] ** 2 + (point[1] - bend * point[0] ** 2) ** 2) / 2;
  return {
    parameters,
    logDensity,
    space: {
      type: 'real',
      lower: Float64Array.of(-Infinity, -Infinity),
      upper: Float64Array.of(Infinity, Infinity),
      // Without a gradient, rwm still works.
      gradient(point, out) {
        const residual = point[1] - bend * point[0] ** 2;
        out[0] = point[0] * (2 * bend * residual - 1);
        out[1] = -residual;
        return logDensity(point);
      },
    },
    reported: parameters,
    report: (point, out) => out.set(point),
  };
}

const target = defineTarget({
  name: 'my-component',
  summary: 'A bent normal distribution',
  options: z.strictObject({ bend: z.number().default(0.5).describe('The curvature of its ridge') }),
  create: banana,
});

export default definePlugin({ name: 'my-component', kernel: 1, components: [target] });
