import { pairIndex } from '@ergode/fermions';
import { defineOperator, type FermionIntegrals, fermionSystem, InputError } from '@ergode/kernel';
import { z } from 'zod';
import { buildLattice, type Lattice, latticeOptions } from './lattice';

/** The table of two-electron integrals grows as the fourth power of the sites, to 0.9 GB here. */
const MOST_SITES = 144;

function hubbardIntegrals(
  { sites, bonds }: Lattice,
  t: number,
  u: number,
  [alpha, beta]: readonly number[],
): FermionIntegrals {
  const shared = (length: number): Float64Array => new Float64Array(new SharedArrayBuffer(8 * length));
  const pairs = pairIndex(sites, 0);
  const hopping = shared(sites * sites);
  const repulsion = shared(pairs * pairs);
  for (const [p, q] of bonds) hopping[p * sites + q] = hopping[q * sites + p] = -t;
  for (let p = 0; p < sites; p++) repulsion[pairIndex(p, p) * (pairs + 1)] = u;
  const irreps = new Uint8Array(sites);
  return {
    orbitals: sites,
    electrons: { alpha, beta },
    restricted: true,
    constant: 0,
    oneBody: { alpha: hopping, beta: hopping },
    twoBody: { alpha: repulsion, beta: repulsion, mixed: repulsion },
    orbitalIrreps: { alpha: irreps, beta: irreps },
    irrep: 0,
  };
}

/** H = −t Σ_bonds,σ (c†c + h.c.) + u Σ n↑ n↓. */
export const hubbard = defineOperator({
  name: 'hubbard',
  summary: 'Electrons that hop on a lattice and repel on each site',
  provides: [fermionSystem],
  options: z.strictObject({
    ...latticeOptions,
    t: z.number().default(1).describe('The hopping'),
    u: z.number().describe('The repulsion of two electrons on one site'),
    electrons: z
      .array(z.int().nonnegative())
      .length(2)
      .optional()
      .describe('[up, down]. Default: one for each site, with any odd one up'),
  }),
  create(options, context) {
    const lattice = buildLattice(options, MOST_SITES);
    const { sites } = lattice;
    const electrons = options.electrons ?? [Math.ceil(sites / 2), Math.floor(sites / 2)];
    if (Math.max(...electrons) > sites) {
      throw new InputError(`${sites} sites cannot hold ${Math.max(...electrons)} electrons of one spin.`, {
        option: 'electrons',
      });
    }
    const integrals = context.communicator.share(() => hubbardIntegrals(lattice, options.t, options.u, electrons));
    return { integrals: () => integrals };
  },
});
