import { test } from 'node:test';
import { checkOperator } from 'ergode/testkit';
import plugin from './index.js';

test('its columns agree with what it declares', async () => {
  await checkOperator({ use: 'my-component', sites: 12 }, { plugins: [plugin] });
});
