import { definePlugin } from '@ergode/kernel';
import { fri } from './fri';

export const friPlugin = definePlugin({ name: 'fri', components: [fri] });
