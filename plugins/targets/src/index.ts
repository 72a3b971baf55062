import { definePlugin } from '@ergode/kernel';
import { finite } from './finite';
import { ising } from './ising';
import { truncatedNormal } from './truncated-normal';

export const targetsPlugin = definePlugin({ name: 'targets', components: [ising, truncatedNormal, finite] });
