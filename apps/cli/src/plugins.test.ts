import { BINDINGS, type Plugin, Registry } from '@ergode/kernel';
import { type DeferredPlugin, validateExperiment } from '@ergode/runtime';
import { Container } from 'inversify';
import { expect, test } from 'vitest';
import { builtInPlugins } from './plugins';

function bound({ module }: Plugin, list: keyof typeof BINDINGS): any[] {
  const container = new Container();
  container.load(module);
  return container.isBound(BINDINGS[list]) ? container.getAll(BINDINGS[list]) : [];
}

test('the list says what each plugin offers', async () => {
  for (const { offers, adapts = [], load } of builtInPlugins) {
    const plugin = await load();
    const listed = Object.entries(offers).flatMap(([kind, names]) => names.map((name) => `${kind}/${name}`));
    expect(listed.sort()).toEqual(
      bound(plugin, 'components')
        .map(({ kind, name }) => `${kind}/${name}`)
        .sort(),
    );
    expect(new Set(adapts)).toEqual(new Set(bound(plugin, 'adapters').map(({ from }) => from.name)));
    expect(bound(plugin, 'services')).toEqual([]);
    expect(() => new Registry([plugin])).not.toThrow();
  }
});

test.each([
  [
    { use: 'mcmc', target: { use: 'truncated-normal', mean: [0], covariance: [[1]] } },
    'estimators mcmc samplers targets',
  ],
  [
    { use: 'davidson', operator: { use: 'molecule', atoms: [['He', 0, 0, 0]], basis: '6-31g' } },
    'davidson determinants molecule',
  ],
])('%j loads only what it needs', async (method, expected) => {
  const loaded = new Set<string>();
  const watched = builtInPlugins.map((each): DeferredPlugin => ({
    ...each,
    load: () => each.load().then((plugin) => (loaded.add(plugin.name), plugin)),
  }));
  await validateExperiment({ method }, { plugins: watched });
  expect([...loaded].sort().join(' ')).toBe(expected);
});
