import { totalSize } from '@ergode/chains';
import { drawsPlots, summariseDraws, summaryMemory, summaryOptions } from '@ergode/draws';
import { defineMethod, inputFile, type Method } from '@ergode/kernel';
import { z } from 'zod';
import { readDraws } from './read-draws';

const options = z.strictObject({
  file: z
    .union([inputFile(), z.array(inputFile()).min(1)])
    .describe('A CSV file of draws, or a list of files whose chains are put together'),
  discard: z.int().nonnegative().default(0).describe('Draws to drop from the start of each chain'),
  columns: z.array(z.string()).min(1).optional().describe('The variables to analyse. By default, all'),
  ...summaryOptions,
});

export const diagnose = defineMethod({
  name: 'diagnose',
  summary: 'Means, error bars and convergence checks for draws from any program',
  options,
  adjustable: () => Object.keys(summaryOptions),
  create(settings, context): Method<{ done: boolean }> {
    const draws = readDraws([settings.file].flat(), settings, context);
    const { chains, length } = draws;
    const scalars = totalSize(draws.variables);
    return {
      memory: 8 * scalars * chains * length + summaryMemory(scalars, chains, length),
      init: () => ({ done: false }),
      step(state) {
        state.done = true;
        return { chains, draws: length };
      },
      progress: ({ done }) => ({ done, step: Number(done), total: 1 }),
      result: () => ({
        ...summariseDraws(draws, settings, context),
        chains: { value: chains, detail: true },
        draws: { value: length, detail: true },
      }),
      plots: (_, results) => drawsPlots(draws, results, context.communicator, { traces: true }),
    };
  },
});
