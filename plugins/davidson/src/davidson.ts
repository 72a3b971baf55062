import { defineMethod, machineService, type Method } from '@ergode/kernel';
import { REFERENCES } from '@ergode/numerics';
import { levelResults, mergeEnds, placeLevels, valueName, STOCHASTIC_OPTIONS } from '@ergode/projector';
import { davidsonOptions } from './options';
import { Search, type SearchProgress } from './search';
import { goalFor, memoryFor } from './sizing';

/** Exact eigenvalues from whole vectors, with no stored matrix. Davidson (1975), in the block form of Liu (1978). */
export const davidson = defineMethod({
  name: 'davidson',
  summary: 'Exact lowest energies, or extreme eigenvalues, when whole vectors fit in memory',
  cite: [REFERENCES.davidson1975],
  parallel: true,
  ignores: STOCHASTIC_OPTIONS,
  options: davidsonOptions,
  // The tolerance decides which roots each iteration improves.
  adjustable: () => ['maxIterations'],
  create(options, context): Method<SearchProgress> {
    const { totalSpin } = options;
    const { sector: operator, ends } = placeLevels(options, 'davidson');
    const goal = goalFor(operator, options);
    const name = valueName(operator);
    const available = context.service(machineService).memory;
    let prepared: Search | undefined;
    const search = (): Search => (prepared ??= new Search({ operator, ends, goal, totalSpin }, context));

    return {
      memory: memoryFor(operator, goal, totalSpin !== undefined, context.communicator.size, available),
      init: () => search().begin(),
      step(state) {
        const { value, residual } = search().advance(state);
        return { [name]: value, residual };
      },
      progress: ({ found, steps }) => ({ done: found.length === ends.length, step: steps }),
      runningEstimate: (state) =>
        prepared && state.values.length > 0
          ? { name, value: prepared.unshifted(state, state.values[0]), unit: operator.unit }
          : undefined,
      canStop: () => false,
      result({ found, steps }) {
        const levels = mergeEnds(found);
        return {
          ...levelResults(operator, {
            values: levels.map(({ value }) => value),
            spinSquared: operator.spin && levels.map(({ spinSquared = 0 }) => spinSquared),
            vectors: levels.map(({ leading }) => leading),
          }),
          dimension: { value: options.operator.dimension, detail: true },
          residual: { value: levels.map(({ residual }) => residual), unit: operator.unit, detail: true },
          iterations: { value: steps, detail: true },
        };
      },
      plots: () => [
        { type: 'trace', title: name, column: name, y: { unit: operator.unit } },
        { type: 'trace', title: 'residual', column: 'residual', y: { unit: operator.unit, log: true } },
      ],
    };
  },
});
