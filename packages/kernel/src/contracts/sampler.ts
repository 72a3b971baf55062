import { defineCapability } from '../capability';
import { componentDefiner, type Kind } from '../component';
import type { PlainData } from './method';
import type { IntegerPermutationMap, PermutationMap } from './permutation';
import type { Random } from './random';
import type { Target } from './target';

/** Moves a state at random. Each family declares a capability that fixes what it binds to, and what that gives. */
export interface Sampler<Subject, Settings, Moves> {
  /** Throws an `InputError` if the two do not suit each other. */
  bind(subject: Subject, settings: Settings): Moves;
}

export type Boundary = 'transform' | 'reject' | 'reflect';

/** What a method or a composition passes down. A sampler's own `on` and `boundary` come first. */
export interface ChainSettings {
  /** Tuning is allowed while `Chain.iteration` is below this. */
  readonly warmup: number;
  readonly on?: readonly string[];
  readonly boundary?: Boundary;
}

/** What the latest move did, as Stan records it. A sampler leaves alone what it lacks. */
export interface MoveRecord {
  acceptance: number;
  stepSize: number;
  treeDepth: number;
  leapfrogSteps: number;
  divergent: number;
  energy: number;
}

/** What all the samplers of one chain share. */
export interface Chain {
  readonly x: Float64Array;
  /** Whoever moves x adds 1, which tells the others that what they cached is stale. */
  changes: number;
  /** Iterations finished, with warm-up. The method counts them. */
  iteration: number;
  readonly last: MoveRecord;
}

/** One sampler's totals on one chain. Only `gradients` counts warm-up. */
export interface Tally {
  moves: number;
  /** The sum of their acceptance probabilities. */
  acceptance: number;
  divergences: number;
  /** Trees cut off at their greatest depth. */
  saturated: number;
  /** Proposals whose density was NaN. */
  invalid: number;
  gradients: number;
  stepSize?: number;
  /** The diagonal of the velocity's covariance. */
  variances?: readonly number[];
  /** The energy diagnostic E-BFMI (Betancourt 2016). */
  energyFraction?: number;
}

/** A sampler bound to a target. Its `State` holds all that differs between chains. */
export interface Transition<State extends PlainData = PlainData> {
  /** The coordinates of x that it can move. */
  readonly coordinates: readonly number[];
  /** The samplers in it as they are written: one, unless it is a composition. */
  readonly names: readonly string[];
  /** A chain must then start where the gradient is finite too. */
  readonly usesGradient?: boolean;
  /** The bytes of one chain's state, where they matter. */
  readonly memory?: number;
  init(chain: Chain, random: Random): State;
  /** One iteration. It leaves the target invariant once warm-up is over. */
  step(chain: Chain, state: State, random: Random): void;
  /** One for each of `names`. */
  tallies(state: State): Tally[];
  /** The same update as an invertible map. Each throws an `InputError` if the options rule that out. */
  permutation?(): PermutationMap;
  integerPermutation?(): IntegerPermutationMap;
}

export type ChainSampler = Sampler<Target, ChainSettings, Transition>;

export const targetSampling = defineCapability<ChainSampler>('target-sampling', 'sample a target distribution');

export const samplerKind: Kind = { name: 'sampler', summary: 'Moves a state at random' };

export const defineSampler = componentDefiner(samplerKind);
