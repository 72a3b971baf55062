import { definePlugin } from '@ergode/kernel';
import { davidson } from './davidson';

export const davidsonPlugin = definePlugin({ name: 'davidson', components: [davidson] });
