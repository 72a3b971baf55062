import { definePlugin } from '@ergode/kernel';
import { dmc } from './dmc';

export const dmcPlugin = definePlugin({ name: 'dmc', components: [dmc] });
