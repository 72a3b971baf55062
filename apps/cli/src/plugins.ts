import type { Plugin } from '@ergode/kernel';
import { compressorsPlugin } from '@ergode/plugin-compressors';
import { davidsonPlugin } from '@ergode/plugin-davidson';
import { determinantsPlugin } from '@ergode/plugin-determinants';
import { diagnosePlugin } from '@ergode/plugin-diagnose';
import { dmcPlugin } from '@ergode/plugin-dmc';
import { estimatorsPlugin } from '@ergode/plugin-estimators';
import { fcidumpPlugin } from '@ergode/plugin-fcidump';
import { friPlugin } from '@ergode/plugin-fri';
import { gibbsPlugin } from '@ergode/plugin-gibbs';
import { latticesPlugin } from '@ergode/plugin-lattices';
import { matrixPlugin } from '@ergode/plugin-matrix';
import { mcmcPlugin } from '@ergode/plugin-mcmc';
import { modelPlugin } from '@ergode/plugin-model';
import { moleculePlugin } from '@ergode/plugin-molecule';
import { periodicDiffusionPlugin } from '@ergode/plugin-periodic-diffusion';
import { permutationPlugin } from '@ergode/plugin-permutation';
import { reservoirPlugin } from '@ergode/plugin-reservoir';
import { samplersPlugin } from '@ergode/plugin-samplers';
import { selectedCiPlugin } from '@ergode/plugin-selected-ci';
import { subspacePlugin } from '@ergode/plugin-subspace';
import { targetsPlugin } from '@ergode/plugin-targets';
import { trialsPlugin } from '@ergode/plugin-trials';

/** Every plugin that the command has. The main thread and the workers both load this list. */
export const builtInPlugins: readonly Plugin[] = [
  compressorsPlugin,
  davidsonPlugin,
  determinantsPlugin,
  diagnosePlugin,
  dmcPlugin,
  estimatorsPlugin,
  fcidumpPlugin,
  friPlugin,
  gibbsPlugin,
  latticesPlugin,
  matrixPlugin,
  mcmcPlugin,
  modelPlugin,
  moleculePlugin,
  periodicDiffusionPlugin,
  permutationPlugin,
  reservoirPlugin,
  samplersPlugin,
  selectedCiPlugin,
  subspacePlugin,
  targetsPlugin,
  trialsPlugin,
];
