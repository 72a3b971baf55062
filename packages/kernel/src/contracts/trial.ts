import { defineCapability } from '../capability';
import { componentDefiner, type Kind } from '../component';
import type { SparseBlock, SparseColumns, SpectrumEnd } from './columns';

/** Builds approximate eigenvectors of a symmetric operator. */
export interface Trial {
  /** About how many states the vectors will hold, for the memory estimate. */
  size(operator: SparseColumns): number;
  /** Gives `count` orthonormal vectors, the most extreme first. Every rank calls it together and gets the same. */
  build(operator: SparseColumns, count: number, end: SpectrumEnd): SparseBlock;
}

export const trialVectors = defineCapability<Trial>('trial-vectors', 'build approximate eigenvectors');

export const trialKind: Kind = { name: 'trial', summary: 'Builds the trial vectors of a projector method' };

export const defineTrial = componentDefiner(trialKind);
