import { definePlugin } from '@ergode/kernel';

export const samplersPlugin = definePlugin({ name: 'samplers', components: [] });
