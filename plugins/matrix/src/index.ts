import { definePlugin } from '@ergode/kernel';
import { matrix } from './matrix';

export { matrix };

export const matrixPlugin = definePlugin({ name: 'matrix', components: [matrix] });
