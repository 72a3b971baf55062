import { definePlugin } from '@ergode/kernel';
import { importanceSampling } from './importance-sampling';
import { permutationMap } from './permutation-map';
import { normalProposal, proposalKind } from './proposal';

export const permutationPlugin = definePlugin({
  name: 'permutation',
  kinds: [proposalKind],
  components: [permutationMap, importanceSampling, normalProposal],
});
