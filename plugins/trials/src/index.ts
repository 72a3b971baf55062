import { definePlugin } from '@ergode/kernel';
import { reference } from './reference';
import { selectedCi } from './selected-ci';

export const trialsPlugin = definePlugin({ name: 'trials', components: [selectedCi, reference] });
