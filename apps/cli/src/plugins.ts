import type { Plugin } from '@ergode/kernel';
import { compressorsPlugin } from '@ergode/plugin-compressors';
import { estimatorsPlugin } from '@ergode/plugin-estimators';
import { fcidumpPlugin } from '@ergode/plugin-fcidump';
import { matrixPlugin } from '@ergode/plugin-matrix';

/** Every plugin that the command has. The main thread and the workers both load this list. */
export const builtInPlugins: readonly Plugin[] = [compressorsPlugin, estimatorsPlugin, fcidumpPlugin, matrixPlugin];
