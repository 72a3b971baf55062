import { test } from 'node:test';
import { checkMethod } from 'ergode/testkit';
import plugin from './index.js';

test('it resumes to the same bits, and can be lengthened', async () => {
  await checkMethod({ use: 'my-component', iterations: 6 }, { plugins: [plugin], earlier: { iterations: 2 } });
});
