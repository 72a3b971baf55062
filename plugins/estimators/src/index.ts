import { definePlugin } from '@ergode/kernel';
import { autocorrelationTime } from './autocorrelation-time';
import { reblocking } from './reblocking';

export { autocorrelationTime, reblocking };

export const estimatorsPlugin = definePlugin({ name: 'estimators', components: [autocorrelationTime, reblocking] });
