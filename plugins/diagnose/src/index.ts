import { definePlugin } from '@ergode/kernel';

export const diagnosePlugin = definePlugin({ name: 'diagnose', components: [] });
