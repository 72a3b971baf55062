import { componentDefiner, type Kind } from '../component';
import type { PlainData, TraceRow } from './method';
import type { Random } from './random';

/**
 * Moves a state at random. Each family of samplers declares a capability that fixes `Target`, such as a log density
 * or a Markov chain.
 */
export interface Sampler<Target, State extends PlainData = PlainData> {
  init(target: Target, random: Random): State;
  /** Advances `state` in place, and gives the move's statistics. */
  step(target: Target, state: State, random: Random): TraceRow;
}

export const samplerKind: Kind = { name: 'sampler', summary: 'Moves a state at random' };

export const defineSampler = componentDefiner(samplerKind);
