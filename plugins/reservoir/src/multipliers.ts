import type { Variable } from '@ergode/kernel';
import type { ReservoirOptions } from './options';

export interface Multipliers {
  readonly parameters: Variable[];
  /** For each of the simulator's properties, the coordinate of x that scales it. */
  readonly coordinateOf: Int32Array;
}

/** A kind of property that the reservoir lacks gets no parameter. Layers are in ascending order. */
export function multipliersOf({ blocks, connections, wells, multipliers }: ReservoirOptions): Multipliers {
  const layers = [...new Set(blocks.map(({ layer }) => layer))].sort((a, b) => a - b);
  const homeBlocks = {
    volume: [...blocks.keys()],
    transmissibility: connections.map(({ from }) => from),
    productivity: wells.flatMap(({ perforations }) => perforations.map(({ block }) => block)),
  };
  const parameters: Variable[] = [];
  const coordinates: number[] = [];
  let first = 0;
  for (const [name, homes] of Object.entries(homeBlocks)) {
    if (homes.length === 0) continue;
    homes.forEach((block, k) =>
      coordinates.push(first + (multipliers === 'each' ? k : layers.indexOf(blocks[block].layer))),
    );
    const length = multipliers === 'each' ? homes.length : layers.length;
    parameters.push({ name, shape: [length] });
    first += length;
  }
  return { parameters, coordinateOf: Int32Array.from(coordinates) };
}
