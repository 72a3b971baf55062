// The cases marked slow, and the statistical checks at full size. The same files hold their quick counterparts.
import quick from './vitest.config.mjs';

export default {
  ...quick,
  test: {
    ...quick.test,
    include: ['apps/cli/test/cases.test.ts', 'tools/checks/**/*.test.ts'],
    env: { ERGODE_SLOW: '1' },
    fileParallelism: false,
    testTimeout: 3_600_000,
  },
};
