import { definePlugin } from '@ergode/kernel';

export const modelPlugin = definePlugin({ name: 'model', components: [] });
