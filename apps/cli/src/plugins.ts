import type { Plugin } from '@ergode/kernel';
import { compressorsPlugin } from '@ergode/plugin-compressors';
import { davidsonPlugin } from '@ergode/plugin-davidson';
import { determinantsPlugin } from '@ergode/plugin-determinants';
import { dmcPlugin } from '@ergode/plugin-dmc';
import { estimatorsPlugin } from '@ergode/plugin-estimators';
import { fcidumpPlugin } from '@ergode/plugin-fcidump';
import { friPlugin } from '@ergode/plugin-fri';
import { latticesPlugin } from '@ergode/plugin-lattices';
import { matrixPlugin } from '@ergode/plugin-matrix';
import { moleculePlugin } from '@ergode/plugin-molecule';
import { periodicDiffusionPlugin } from '@ergode/plugin-periodic-diffusion';
import { selectedCiPlugin } from '@ergode/plugin-selected-ci';
import { subspacePlugin } from '@ergode/plugin-subspace';
import { trialsPlugin } from '@ergode/plugin-trials';

/** Every plugin that the command has. The main thread and the workers both load this list. */
export const builtInPlugins: readonly Plugin[] = [
  compressorsPlugin,
  davidsonPlugin,
  determinantsPlugin,
  dmcPlugin,
  estimatorsPlugin,
  fcidumpPlugin,
  friPlugin,
  latticesPlugin,
  matrixPlugin,
  moleculePlugin,
  periodicDiffusionPlugin,
  selectedCiPlugin,
  subspacePlugin,
  trialsPlugin,
];
