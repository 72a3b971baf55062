import { clampFraction, coordinatesOf, onOption, rotate } from '@ergode/chains';
import {
  type ChainSampler,
  defineSampler,
  type DiscreteSpace,
  type ExtendedState,
  InputError,
  type RealConditional,
  targetSampling,
} from '@ergode/kernel';
import { z } from 'zod';
import { Intervals, stateOf } from './intervals';
import { moveTo, selfInverseMap, type Sweep, sweepTransition } from './sweep';

type Updates = Pick<Sweep, 'move' | 'permutation'>;

/** Neal (2012), eqs. 22-24. The chain and its reverse both have the conditional for every row. */
function discreteUpdates(space: Required<DiscreteSpace>, coordinates: readonly number[]): Updates {
  const { values } = space;
  const law = new Intervals(new Float64Array(values.length));
  const condition = (x: Float64Array, i: number): void => {
    space.conditional(x, i, law.widths);
    law.recount();
  };
  return {
    move(x, random) {
      for (let k = 0; k < coordinates.length; k++) {
        condition(x, coordinates[k]);
        x[coordinates[k]] = values[law.stateAt(random.uniform())];
      }
      return 1;
    },
    permutation: () =>
      selfInverseMap(coordinates, (state, i) => {
        const { x, u, y } = state;
        condition(x, i);
        const next = law.stateAt(u);
        state.y = law.fractionAt(next, u);
        state.u = law.pointAt(stateOf(values, x[i]), y);
        moveTo(state, i, values[next]);
        return 1;
      }),
  };
}

/** Eqs. 44-47, and their inverse, 77-80. */
function realUpdates(conditional: RealConditional, coordinates: readonly number[]): Updates {
  const exchange = (state: ExtendedState, i: number): void => {
    const { x, u, y, v } = state;
    state.u = clampFraction(conditional.cdf(x, i));
    moveTo(state, i, conditional.quantile(x, i, u));
    state.y = v;
    state.v = y;
  };
  return {
    move(x, random) {
      for (const i of coordinates) x[i] = conditional.quantile(x, i, random.uniform());
      return 1;
    },
    permutation: () => ({
      *updates(shared) {
        for (const i of coordinates) {
          const shift = shared.vShift();
          yield {
            sampler: 0,
            forward(state) {
              exchange(state, i);
              state.v = rotate(state.v, shift);
              return 1;
            },
            backward(state) {
              state.v = rotate(state.v, -shift);
              exchange(state, i);
            },
          };
        }
      },
    }),
  };
}

export const gibbs = defineSampler({
  name: 'gibbs',
  summary: 'Draws each coordinate in turn from its law given the others',
  provides: [targetSampling],
  options: z.strictObject({ on: onOption }),
  create: ({ on }): ChainSampler => ({
    bind(target, settings) {
      const { space } = target;
      if (!space.conditional) {
        throw new InputError('Gibbs sampling needs the conditional distributions, which this target does not give.', {
          hint: `Use ${space.type === 'real' ? 'nuts or rwm' : 'metropolis-hastings'}, which needs no conditionals.`,
        });
      }
      const coordinates = coordinatesOf(target, on ?? settings.on);
      const updates =
        space.type === 'real'
          ? realUpdates(space.conditional, coordinates)
          : discreteUpdates(space as Required<DiscreteSpace>, coordinates);
      return sweepTransition({ name: 'gibbs', coordinates, warmup: settings.warmup, ...updates });
    },
  }),
});
