import { definePlugin } from '@ergode/kernel';
import { model } from './model';

export const modelPlugin = definePlugin({ name: 'model', components: [model] });
