import { defineOperator, InputError, sparseColumns } from '@ergode/kernel';
import { z } from 'zod';
import { ExchangeColumns } from './exchange-columns';
import { buildLattice, latticeOptions } from './lattice';

/** The dimension must fit in a double. */
const MOST_SITES = 1024;

/** H = j Σ_bonds S·S, for spins ½. */
export const heisenberg = defineOperator({
  name: 'heisenberg',
  summary: 'Spins ½ on a lattice, coupled to their neighbours',
  provides: [sparseColumns],
  options: z.strictObject({
    ...latticeOptions,
    j: z.number().default(1).describe('The coupling, positive for an antiferromagnet'),
    up: z.int().nonnegative().optional().describe('The number of up spins. Default: half, rounded up'),
  }),
  create(options) {
    const lattice = buildLattice(options, MOST_SITES);
    const { j, up = Math.ceil(lattice.sites / 2) } = options;
    if (up > lattice.sites)
      throw new InputError(`${lattice.sites} sites cannot hold ${up} up spins.`, { option: 'up' });
    return new ExchangeColumns({ lattice, up, coupling: j, constant: 0 });
  },
});
