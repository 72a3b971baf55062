import { test } from 'node:test';
import { checkTarget } from 'ergode/testkit';
import plugin from './index.js';

test('its gradient matches its density', async () => {
  await checkTarget('my-component', { plugins: [plugin] });
});
