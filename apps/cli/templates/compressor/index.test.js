import { test } from 'node:test';
import { checkCompressor } from 'ergode/testkit';
import plugin from './index.js';

test('it is unbiased, and keeps to its budget', async () => {
  await checkCompressor({ use: 'my-component', keep: 10 }, { plugins: [plugin] });
});
