import { covarianceFrom, totalSize } from '@ergode/chains';
import { defineTarget, InputError, type Target } from '@ergode/kernel';
import { MultivariateNormal, REFERENCES } from '@ergode/numerics';
import { checkReservoir } from './check';
import { multipliersOf } from './multipliers';
import { reservoirOptions } from './options';
import { Simulator, stepsObserved } from './simulator';

/** The adjoint needs every pressure of the run. This is 1 GiB of them. */
const MAX_PRESSURES = 2 ** 27;
const MAX_STEPS = 2 ** 20;

/** One variance for all if there is one, and otherwise the whole matrix. */
function sharedOrWhole(covariance: Float64Array, size: number): number | Float64Array {
  if (covariance.length > size) return covariance;
  if (covariance.every((variance) => variance === covariance[0])) return covariance[0];
  const whole = new Float64Array(size * size);
  covariance.forEach((variance, i) => (whole[i * size + i] = variance));
  return whole;
}

export const reservoir = defineTarget({
  name: 'reservoir',
  summary: "The posterior of a flow network's volumes, transmissibilities and productivities, given pressures",
  cite: [REFERENCES.dobson2020],
  options: reservoirOptions,
  create(options, context): Target {
    checkReservoir(options, context);
    const steps = stepsObserved(options);
    const mostSteps = Math.min(MAX_STEPS, Math.floor(MAX_PRESSURES / (options.blocks.length + options.wells.length)));
    if (steps > mostSteps) {
      throw new InputError(
        `The observations reach step ${steps}, but the pressures of only ${mostSteps} can be held.`,
        {
          option: 'steps',
          hint: 'Take fewer, longer steps.',
        },
      );
    }
    const { parameters, coordinateOf } = multipliersOf(options);
    const size = totalSize(parameters);
    const covariance = covarianceFrom(options.priorCovariance, size, 'priorCovariance');
    const prior = new MultivariateNormal(new Float64Array(size), covariance);
    const simulator = new Simulator(options);
    const { nominal } = simulator;
    const properties = nominal.slice();
    const sensitivities = nominal.slice();

    function logLikelihood(x: Float64Array): number {
      for (let k = 0; k < nominal.length; k++) properties[k] = nominal[k] * Math.exp(Math.LN10 * x[coordinateOf[k]]);
      return simulator.run(properties);
    }

    function gradient(x: Float64Array, out: Float64Array): number {
      const logDensity = prior.logDensity(x, out) + logLikelihood(x);
      simulator.sensitivities(sensitivities);
      for (let k = 0; k < nominal.length; k++) out[coordinateOf[k]] += Math.LN10 * properties[k] * sensitivities[k];
      return logDensity;
    }

    return {
      parameters,
      reported: parameters,
      memory: simulator.memory + 2 * covariance.byteLength,
      space: {
        type: 'real',
        lower: new Float64Array(size).fill(-options.bound),
        upper: new Float64Array(size).fill(options.bound),
        priorCovariance: sharedOrWhole(covariance, size),
        gradient,
      },
      logDensity: (x) => prior.logDensity(x) + logLikelihood(x),
      report: (x, out) => out.set(x),
      explain(x) {
        const slopes = new Float64Array(size);
        if (Number.isFinite(gradient(x, slopes)) && slopes.every(Number.isFinite)) return undefined;
        return 'The simulated pressures, or their misfit, overflow. Check the units of the properties, rates and sd.';
      },
    };
  },
});
