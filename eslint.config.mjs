import js from '@eslint/js';
import nx from '@nx/eslint-plugin';
import tseslint from 'typescript-eslint';

const libraries = ['room:kernel', 'room:numerics', 'room:library'];
const mayImport = {
  'room:kernel': [],
  'room:numerics': ['room:kernel'],
  'room:library': libraries,
  'room:plugin': libraries,
  'room:runtime': libraries,
  'room:report': ['room:kernel'],
  'room:testkit': [...libraries, 'room:runtime'],
  'room:app': ['*'],
};
const tests = ['**/*.test.ts', '**/test/**'];

export default tseslint.config(
  { ignores: ['dist', 'runs', '.nx', '**/generated'] },
  js.configs.recommended,
  tseslint.configs.strict,
  {
    plugins: { '@nx': nx },
    rules: {
      '@nx/enforce-module-boundaries': [
        'error',
        {
          depConstraints: Object.entries(mayImport).map(([sourceTag, onlyDependOnLibsWithTags]) => ({
            sourceTag,
            onlyDependOnLibsWithTags,
          })),
        },
      ],
      'no-restricted-properties': [
        'error',
        { object: 'Math', property: 'random', message: 'Derive a stream from the seed.' },
      ],
    },
  },
  {
    files: ['**/*.ts'],
    ignores: tests,
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  {
    // Plugins and libraries reach the machine only through injected services.
    files: ['plugins/**/*.ts', 'packages/**/*.ts'],
    ignores: ['packages/runtime/**', 'packages/testkit/**', ...tests],
    rules: {
      'no-restricted-imports': ['error', { patterns: ['node:*', 'fs', 'path', 'os', 'worker_threads'] }],
      'no-restricted-globals': ['error', 'process', 'Buffer'],
    },
  },
  {
    // AssemblyScript's literals are 64-bit integers.
    files: ['**/assembly/**'],
    rules: { 'no-loss-of-precision': 'off' },
  },
  {
    files: tests,
    rules: {
      '@nx/enforce-module-boundaries': 'off',
      '@typescript-eslint/no-explicit-any': 'off',
      '@typescript-eslint/no-non-null-assertion': 'off',
    },
  },
  {
    // Templates import the installed package.
    files: ['apps/cli/templates/**'],
    rules: { '@nx/enforce-module-boundaries': 'off' },
  },
  {
    files: ['**/*.mjs'],
    languageOptions: { globals: { process: 'readonly', console: 'readonly', URL: 'readonly', Buffer: 'readonly' } },
  },
);
