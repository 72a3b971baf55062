import { definePlugin } from '@ergode/kernel';

export const reservoirPlugin = definePlugin({ name: 'reservoir', components: [] });
