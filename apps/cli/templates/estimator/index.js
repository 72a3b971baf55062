import { defineEstimator, definePlugin, meanEstimation, z } from 'ergode/plugin';

const sum = (values) => values.reduce((total, value) => total + value, 0);

/** Cuts each chain into batches, whose means are nearly independent if they are long. */
function estimate({ name, chains, denominators }, batches) {
  const length = chains[0].length;
  const count = chains.length * length;
  const weight = denominators ? sum(denominators.map(sum)) / count : 1;
  const mean = sum(chains.map(sum)) / count / weight;
  const size = Math.floor(length / batches);
  const results = { batchSize: { value: size, detail: true } };
  if (size < 2) {
    const warnings = [`The series "${name}" is too short for ${batches} batches.`];
    return { mean, error: null, autocorrelationTime: null, results, warnings };
  }

  // To first order, the error of a ratio is that of the mean of these.
  const residuals = chains.map((chain, c) => chain.map((x, i) => (x - mean * (denominators?.[c][i] ?? 1)) / weight));
  const means = residuals.flatMap((chain) =>
    Array.from({ length: batches }, (_, batch) => sum(chain.subarray(batch * size, (batch + 1) * size)) / size),
  );
  const error = Math.sqrt(sum(means.map((each) => each * each)) / (means.length - 1) / means.length);
  const variance = sum(residuals.map((chain) => sum(chain.map((x) => x * x)))) / count;
  const autocorrelationTime = variance > 0 ? (error * error * count) / variance : null;
  const warnings = size < 10 * autocorrelationTime ? [`The batches of "${name}" are too short to be independent.`] : [];
  return { mean, error, autocorrelationTime, results, warnings };
}

const estimator = defineEstimator({
  name: 'my-component',
  summary: 'The error of a mean from the scatter of batch means',
  provides: [meanEstimation],
  options: z.strictObject({ batches: z.int().min(2).default(20).describe('In each chain') }),
  create: ({ batches }) => ({ estimate: (series) => estimate(series, batches) }),
});

export default definePlugin({ name: 'my-component', kernel: 1, components: [estimator] });
