import { definePlugin } from '@ergode/kernel';

export const mcmcPlugin = definePlugin({ name: 'mcmc', components: [] });
