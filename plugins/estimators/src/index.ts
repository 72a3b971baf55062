import { defineAdapter, definePlugin, drawsAnalysis, meanEstimation } from '@ergode/kernel';
import { autocorrelationTime } from './autocorrelation-time';
import { bartlett } from './bartlett';
import { reblocking } from './reblocking';
import { summary } from './summary/summary';

export { autocorrelationTime, bartlett, reblocking, summary };

/** Whatever gives the mean of a series also describes draws. */
const meanAsAnalysis = defineAdapter({ from: meanEstimation, to: drawsAnalysis, adapt: (estimator) => estimator });

export const estimatorsPlugin = definePlugin({
  name: 'estimators',
  components: [summary, autocorrelationTime, reblocking, bartlett],
  adapters: [meanAsAnalysis],
});
