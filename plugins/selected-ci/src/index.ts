import { definePlugin } from '@ergode/kernel';
import { selectedCi } from './selected-ci';

export const selectedCiPlugin = definePlugin({ name: 'selected-ci', components: [selectedCi] });
