import { definePlugin } from '@ergode/kernel';
import { diagnose } from './diagnose';

export { diagnose };

export const diagnosePlugin = definePlugin({ name: 'diagnose', components: [diagnose] });
