import { covarianceFrom, covarianceOption, perCoordinate } from '@ergode/chains';
import { defineTarget, InputError, type Target } from '@ergode/kernel';
import { MultivariateNormal } from '@ergode/numerics';
import { z } from 'zod';
import { NormalInterval } from './normal-interval';

/** A list in which `none`, an infinity, means the same as null. JSON has only the latter. */
function boundsOption(none: number): z.ZodOptional<z.ZodType<(number | null)[]>> {
  return z.array(z.preprocess((bound) => (bound === none ? null : bound), z.number().nullable())).optional();
}

export const truncatedNormal = defineTarget({
  name: 'truncated-normal',
  summary: 'A multivariate normal distribution cut to a box',
  options: z.strictObject({
    mean: z.array(z.number()).min(1).describe('The mean before the cut'),
    covariance: covarianceOption.describe('The covariance before the cut: a variance, a list of them or a matrix'),
    lower: boundsOption(-Infinity).describe('The lower bound of each coordinate. Write null or -.inf for none'),
    upper: boundsOption(Infinity).describe('The upper bound of each coordinate. Write null or .inf for none'),
  }),
  create(options): Target {
    const size = options.mean.length;
    const covariance = covarianceFrom(options.covariance, size, 'covariance');
    const normal = new MultivariateNormal(Float64Array.from(options.mean), covariance);
    const lower = perCoordinate(options.lower?.map((bound) => bound ?? -Infinity) ?? -Infinity, size, 'lower');
    const upper = perCoordinate(options.upper?.map((bound) => bound ?? Infinity) ?? Infinity, size, 'upper');
    const intervals = options.mean.map((_, i) => {
      if (lower[i] < upper[i]) return new NormalInterval(normal.conditionalSd(i), lower[i], upper[i]);
      throw new InputError(
        `The lower bound of x[${i + 1}] is ${lower[i]}, which is not below its upper bound, ${upper[i]}.`,
        {
          option: `lower.${i}`,
        },
      );
    });
    const parameters = [{ name: 'x', shape: [size] }];
    return {
      parameters,
      reported: parameters,
      memory: covariance.byteLength,
      space: {
        type: 'real',
        lower,
        upper,
        gradient: (x, out) => normal.logDensity(x, out),
        conditional: {
          cdf: (x, i) => intervals[i].centredOn(normal.conditionalMean(x, i)).cdf(x[i]),
          quantile: (x, i, p) => intervals[i].centredOn(normal.conditionalMean(x, i)).quantile(p),
        },
      },
      logDensity: (x) => normal.logDensity(x),
      report: (x, out) => out.set(x),
    };
  },
});
