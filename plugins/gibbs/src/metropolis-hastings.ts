import { clampFraction, coordinatesOf, onOption, totalSize } from '@ergode/chains';
import { type ChainSampler, defineSampler, type DiscreteSpace, type Target, targetSampling } from '@ergode/kernel';
import { z } from 'zod';
import { stateOf } from './intervals';
import { denominatorOption, matchingSpace, matrixOption, stochasticRows, unitIntervals } from './stochastic-matrix';
import { moveTo, selfInverseMap, sweepTransition } from './sweep';

/** π(x with coordinate i in state `to`) / π(x), where x has it in state `from`. */
type DensityRatio = (x: Float64Array, i: number, from: number, to: number) => number;

/** A conditional looks only at a site's neighbours, so it beats the whole density where there are many sites. */
function densityRatioOf(target: Target, space: DiscreteSpace): DensityRatio {
  const { values } = space;
  if (space.conditional && totalSize(target.parameters) > 1) {
    const conditional = space.conditional.bind(space);
    const law = new Float64Array(values.length);
    return (x, i, from, to) => {
      conditional(x, i, law);
      return law[to] / law[from];
    };
  }
  return (x, i, from, to) => {
    x[i] = values[to];
    const proposed = target.logDensity(x);
    x[i] = values[from];
    return Math.exp(proposed - target.logDensity(x));
  };
}

/** Neal (2012), eqs. 26-32. One uniform number picks the proposal, and its place in that interval decides on it. */
export const metropolisHastings = defineSampler({
  name: 'metropolis-hastings',
  summary: 'Proposes a new state for each discrete coordinate from a matrix, and accepts or rejects it',
  provides: [targetSampling],
  options: z.strictObject({
    proposal: matrixOption.describe('Row i holds the probabilities of the proposals from state i'),
    denominator: denominatorOption,
    on: onOption,
  }),
  create({ proposal, denominator, on }): ChainSampler {
    const rows = stochasticRows(proposal, denominator, 'proposal').map(unitIntervals);
    return {
      bind(target, settings) {
        const space = matchingSpace(target, rows.length, 'proposal');
        const { values } = space;
        const coordinates = coordinatesOf(target, on ?? settings.on);
        const densityRatio = densityRatioOf(target, space);
        const hastingsRatio: DensityRatio = (x, i, from, to) => {
          const back = rows[to].widths[from];
          return to === from ? 1 : back === 0 ? 0 : (densityRatio(x, i, from, to) * back) / rows[from].widths[to];
        };
        return sweepTransition({
          name: 'metropolis-hastings',
          coordinates,
          warmup: settings.warmup,
          move(x, random, tally) {
            let acceptance = 0;
            for (const i of coordinates) {
              const u = random.uniform();
              const from = stateOf(values, x[i]);
              const to = rows[from].stateAt(u);
              const ratio = hastingsRatio(x, i, from, to);
              if (Number.isNaN(ratio)) tally.invalid++;
              else acceptance += Math.min(1, ratio);
              if (rows[from].fractionAt(to, u) < ratio) x[i] = values[to];
            }
            return acceptance / coordinates.length;
          },
          permutation: () =>
            selfInverseMap(coordinates, (state, i) => {
              const from = stateOf(values, state.x[i]);
              const to = rows[from].stateAt(state.u);
              const ratio = hastingsRatio(state.x, i, from, to) || 0;
              const acceptance = Math.min(1, ratio);
              const fraction = rows[from].fractionAt(to, state.u);
              if (fraction < acceptance) {
                state.u = rows[to].pointAt(from, Math.min(1, 1 / ratio) * state.y);
                state.y = clampFraction(fraction / acceptance);
                moveTo(state, i, values[to]);
              }
              return acceptance;
            }),
        });
      },
    };
  },
});
