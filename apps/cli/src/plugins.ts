import type { DeferredPlugin } from '@ergode/runtime';

/** Every built-in plugin. An experiment loads only those that it needs, and a test keeps this list true. */
export const builtInPlugins: readonly DeferredPlugin[] = [
  {
    offers: { compressor: ['pivotal', 'systematic', 'stratified', 'rounding', 'multinomial', 'truncate'] },
    load: async () => (await import('@ergode/plugin-compressors')).compressorsPlugin,
  },
  {
    offers: { method: ['davidson'] },
    load: async () => (await import('@ergode/plugin-davidson')).davidsonPlugin,
  },
  {
    offers: {},
    adapts: ['fermion-integrals'],
    load: async () => (await import('@ergode/plugin-determinants')).determinantsPlugin,
  },
  {
    offers: { method: ['diagnose'] },
    load: async () => (await import('@ergode/plugin-diagnose')).diagnosePlugin,
  },
  {
    offers: { method: ['dmc'] },
    load: async () => (await import('@ergode/plugin-dmc')).dmcPlugin,
  },
  {
    offers: { estimator: ['summary', 'autocorrelation-time', 'reblocking', 'bartlett'] },
    adapts: ['mean-of-series'],
    load: async () => (await import('@ergode/plugin-estimators')).estimatorsPlugin,
  },
  {
    offers: { operator: ['fcidump'] },
    load: async () => (await import('@ergode/plugin-fcidump')).fcidumpPlugin,
  },
  {
    offers: { method: ['fri', 'fciqmc', 'fri-solve', 'fri-exponential'] },
    load: async () => (await import('@ergode/plugin-fri')).friPlugin,
  },
  {
    offers: { sampler: ['gibbs', 'metropolis-hastings', 'transition-matrix'] },
    load: async () => (await import('@ergode/plugin-gibbs')).gibbsPlugin,
  },
  {
    offers: { operator: ['hubbard', 'heisenberg', 'ising-transfer'] },
    load: async () => (await import('@ergode/plugin-lattices')).latticesPlugin,
  },
  {
    offers: { operator: ['matrix'] },
    load: async () => (await import('@ergode/plugin-matrix')).matrixPlugin,
  },
  {
    offers: { method: ['mcmc'] },
    load: async () => (await import('@ergode/plugin-mcmc')).mcmcPlugin,
  },
  {
    offers: { target: ['model'] },
    load: async () => (await import('@ergode/plugin-model')).modelPlugin,
  },
  {
    offers: { operator: ['molecule'], method: ['hartree-fock'] },
    load: async () => (await import('@ergode/plugin-molecule')).moleculePlugin,
  },
  {
    offers: { operator: ['periodic-diffusion'] },
    load: async () => (await import('@ergode/plugin-periodic-diffusion')).periodicDiffusionPlugin,
  },
  {
    offers: { method: ['permutation-map', 'importance-sampling'], proposal: ['normal'] },
    load: async () => (await import('@ergode/plugin-permutation')).permutationPlugin,
  },
  {
    offers: { target: ['reservoir'] },
    load: async () => (await import('@ergode/plugin-reservoir')).reservoirPlugin,
  },
  {
    offers: { sampler: ['nuts', 'hmc', 'horowitz', 'sol-hmc', 'rwm', 'cycle', 'mixture'] },
    load: async () => (await import('@ergode/plugin-samplers')).samplersPlugin,
  },
  {
    offers: { method: ['selected-ci'] },
    load: async () => (await import('@ergode/plugin-selected-ci')).selectedCiPlugin,
  },
  {
    offers: { method: ['subspace-iteration'] },
    load: async () => (await import('@ergode/plugin-subspace')).subspacePlugin,
  },
  {
    offers: { target: ['ising', 'truncated-normal', 'finite'] },
    load: async () => (await import('@ergode/plugin-targets')).targetsPlugin,
  },
  {
    offers: { trial: ['selected-ci', 'active-space', 'reference'] },
    load: async () => (await import('@ergode/plugin-trials')).trialsPlugin,
  },
];
