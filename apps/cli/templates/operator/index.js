import { BATCH_SIZE, defineOperator, definePlugin, InputError, sparseColumns, z } from 'ergode/plugin';

/** A particle that hops round a ring, with a well at site 0. A key is two 32-bit words: the site, and 0. */
function ring({ sites, depth }) {
  // The entries of a batch need last only until the next call.
  const entries = {
    keys: new Uint32Array(2 * BATCH_SIZE),
    values: new Float64Array(BATCH_SIZE).fill(-1),
    ends: Uint32Array.from({ length: BATCH_SIZE / 2 }, (_, column) => 2 * column + 2),
  };
  return {
    keyWords: 2,
    dimension: sites,
    indexed: true,
    symmetric: true,
    hamiltonian: true,
    maxColumnLength: 2,
    typicalColumnLength: 2,
    diagonal(keys, out) {
      for (let column = 0; column < keys.length / 2; column++) out[column] = keys[2 * column] === 0 ? -depth : 0;
    },
    list(keys) {
      for (let column = 0; column < keys.length / 2; column++) {
        entries.keys[4 * column] = (keys[2 * column] + 1) % sites;
        entries.keys[4 * column + 2] = (keys[2 * column] + sites - 1) % sites;
      }
      return entries;
    },
    extremeStates: (end) => Uint32Array.of(end === 'lowest' ? 0 : sites >> 1, 0),
    formatState: (key) => `${key[0]}`,
    parseState(state) {
      if (/^\d+$/.test(state) && Number(state) < sites) return Uint32Array.of(Number(state), 0);
      throw new InputError(`A state is a site from 0 to ${sites - 1}.`);
    },
  };
}

const operator = defineOperator({
  name: 'my-component',
  summary: 'A particle on a ring with one well',
  provides: [sparseColumns],
  options: z.strictObject({
    sites: z.int().min(3).max(1e9).describe('The length of the ring'),
    depth: z.number().nonnegative().default(1).describe('Of the well, in units of the hopping'),
  }),
  create: ring,
});

export default definePlugin({ name: 'my-component', kernel: 1, components: [operator] });
