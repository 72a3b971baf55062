import { definePlugin } from '@ergode/kernel';
import { mcmc } from './mcmc';

export const mcmcPlugin = definePlugin({ name: 'mcmc', components: [mcmc] });
