import { type Context, InputError } from '@ergode/kernel';
import type { ReservoirOptions } from './options';

function checkIndex(index: number, count: number, what: 'block' | 'well', option: string): void {
  if (index < count) return;
  const range = count === 0 ? `There are no ${what}s.` : `The ${what}s count from 0 to ${count - 1}.`;
  throw new InputError(`There is no ${what} ${index}. ${range}`, { option });
}

/** Refuses what the schema cannot see, and warns of what is valid but is likely to be a slip. */
export function checkReservoir(options: ReservoirOptions, context: Context): void {
  const { blocks, connections, wells, observations, steps } = options;
  const linked = new Set<number>();
  const pairs = new Set<string>();
  connections.forEach(({ from, to }, k) => {
    checkIndex(from, blocks.length, 'block', `connections.${k}.from`);
    checkIndex(to, blocks.length, 'block', `connections.${k}.to`);
    if (from === to) throw new InputError(`This connects block ${from} to itself.`, { option: `connections.${k}` });
    const pair = `${Math.min(from, to)} and ${Math.max(from, to)}`;
    if (pairs.has(pair))
      context.warn(`Blocks ${pair} are connected more than once, so those transmissibilities add up.`);
    pairs.add(pair);
    linked.add(from).add(to);
  });

  wells.forEach(({ rate, perforations }, w) => {
    if (Array.isArray(rate) && rate.length !== steps) {
      throw new InputError(`Well ${w} has ${rate.length} rates, but there are ${steps} steps.`, {
        option: `wells.${w}.rate`,
        hint: 'Give one rate for each step, or a single number.',
      });
    }
    perforations.forEach(({ block }, k) => {
      checkIndex(block, blocks.length, 'block', `wells.${w}.perforations.${k}.block`);
      if (perforations.findIndex((other) => other.block === block) < k) {
        context.warn(`Well ${w} perforates block ${block} more than once, so those productivities add up.`);
      }
      linked.add(block);
    });
  });

  observations.forEach(({ well, block, step }, k) => {
    const option = `observations.${k}`;
    if ((well === undefined) === (block === undefined)) {
      const named = well === undefined ? 'neither' : 'both';
      throw new InputError(`An observation is of a well or of a block, and this one names ${named}.`, { option });
    }
    if (well !== undefined) checkIndex(well, wells.length, 'well', `${option}.well`);
    if (block !== undefined) checkIndex(block, blocks.length, 'block', `${option}.block`);
    if (step >= 1 && step <= steps) return;
    throw new InputError(`There is no step ${step}. The steps count from 1 to ${steps}.`, {
      option: `${option}.step`,
      hint: 'Step 1 is the end of the first step.',
    });
  });

  const isolated = [...blocks.keys()].filter((block) => !linked.has(block));
  if (isolated.length > 0) {
    const others = isolated.length > 1 ? ` The same holds for ${isolated.length - 1} more.` : '';
    context.warn(`Block ${isolated[0]} has no connection and no well, so its pressure never changes.${others}`);
  }
  if (observations.length === 0) context.warn('There are no observations, so the target is the prior.');
}
