import { definePlugin } from '@ergode/kernel';
import { activeSpace } from './active-space';
import { reference } from './reference';
import { selectedCi } from './selected-ci';

export const trialsPlugin = definePlugin({ name: 'trials', components: [selectedCi, activeSpace, reference] });
