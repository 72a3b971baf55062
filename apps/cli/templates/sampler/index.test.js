import { test } from 'node:test';
import { checkSampler } from 'ergode/testkit';
import plugin from './index.js';

test('it keeps its target', async () => {
  await checkSampler('my-component', { plugins: [plugin] });
});
