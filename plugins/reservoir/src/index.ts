import { definePlugin } from '@ergode/kernel';
import { reservoir } from './reservoir';

export const reservoirPlugin = definePlugin({ name: 'reservoir', components: [reservoir] });
