import { definePlugin } from '@ergode/kernel';
import { gibbs } from './gibbs';
import { metropolisHastings } from './metropolis-hastings';
import { transitionMatrix } from './transition-matrix';

export const gibbsPlugin = definePlugin({ name: 'gibbs', components: [gibbs, metropolisHastings, transitionMatrix] });
