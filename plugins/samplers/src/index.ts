import { definePlugin } from '@ergode/kernel';
import { cycle, mixture } from './compositions';
import { hmc, horowitz, nuts, solHmc } from './hamiltonian/samplers';
import { rwm } from './random-walk/rwm';

export const samplersPlugin = definePlugin({
  name: 'samplers',
  components: [nuts, hmc, horowitz, solHmc, rwm, cycle, mixture],
});
