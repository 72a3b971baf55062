import { definePlugin } from '@ergode/kernel';
import { subspaceIteration } from './subspace-iteration';

export const subspacePlugin = definePlugin({ name: 'subspace', components: [subspaceIteration] });
