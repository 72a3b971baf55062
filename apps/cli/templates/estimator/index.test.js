import { test } from 'node:test';
import { checkEstimator } from 'ergode/testkit';
import plugin from './index.js';

test('its errors match those of known series', async () => {
  await checkEstimator('my-component', { plugins: [plugin] });
});
