import { definePlugin } from '@ergode/kernel';
import { multinomial } from './multinomial';
import { pivotal } from './pivotal';
import { rounding } from './rounding';
import { stratified } from './stratified';
import { systematic } from './systematic';
import { truncate } from './truncate';

export { multinomial, pivotal, rounding, stratified, systematic, truncate };

export const compressorsPlugin = definePlugin({
  name: 'compressors',
  components: [pivotal, systematic, stratified, rounding, multinomial, truncate],
});
