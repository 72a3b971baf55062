import { definePlugin } from '@ergode/kernel';
import { periodicDiffusion } from './periodic-diffusion';

export const periodicDiffusionPlugin = definePlugin({ name: 'periodic-diffusion', components: [periodicDiffusion] });
