import { definePlugin } from '@ergode/kernel';
import { fcidump } from './fcidump';

export { fcidump };

export const fcidumpPlugin = definePlugin({ name: 'fcidump', components: [fcidump] });
