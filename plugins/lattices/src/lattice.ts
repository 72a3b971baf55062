import { InputError } from '@ergode/kernel';
import { z } from 'zod';

export const latticeOptions = {
  size: z.array(z.int().positive()).min(1).describe('The side lengths, such as [10] or [4, 4]'),
  periodic: z.boolean().default(true).describe('Joins opposite faces'),
};

export type Bond = readonly [number, number];

export interface Lattice {
  readonly sites: number;
  /** Each neighbouring pair once, the lower site first. */
  readonly bonds: readonly Bond[];
  /** The parity of each site's coordinates, which colours a bipartite lattice. */
  readonly parities: readonly number[];
}

/** A box of sites, numbered with the last index fastest. */
export function buildLattice(
  { size, periodic }: { size: readonly number[]; periodic: boolean },
  most: number,
): Lattice {
  const sites = size.reduce((product, side) => product * side, 1);
  if (sites > most)
    throw new InputError(`This lattice has ${sites} sites, and at most ${most} are possible.`, { option: 'size' });
  const bonds: Bond[] = [];
  const parities = new Array<number>(sites).fill(0);
  let stride = sites;
  for (const side of size) {
    stride /= side;
    for (let site = 0; site < sites; site++) {
      const position = Math.floor(site / stride) % side;
      parities[site] ^= position & 1;
      if (position + 1 < side) bonds.push([site, site + stride]);
      else if (periodic && side > 2) bonds.push([site - position * stride, site]);
    }
  }
  return { sites, bonds, parities };
}
