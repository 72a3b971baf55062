// MCMC updates as invertible maps that keep volume. Neal (2012), "How to view an MCMC simulation as a permutation".

/** A point with its auxiliary numbers, each in [0, 1). `y` is a fraction of the density at x. */
export interface ExtendedState {
  readonly x: Float64Array;
  u: number;
  y: number;
  v: number;
  /** The target's log density at x, or NaN if it is not known. An update that moves x sets one or the other. */
  logDensity: number;
}

/** The numbers, other than the shifts of u, that all chains share. */
export interface SharedDraws {
  /** Uniform on [0, 1), for a choice among updates. */
  choice(): number;
  /** The shift t of v. */
  vShift(): number;
  /** The offset δ of a random walk with these standard deviations. */
  offset(scales: Float64Array): Float64Array;
}

/** One site, one coordinate or one joint proposal. The caller shifts u after `forward`, and back before `backward`. */
export interface ElementaryUpdate {
  /** Which of the transition's `names` it belongs to. */
  readonly sampler: number;
  /** Gives the probability of acceptance: 1 where nothing is proposed, and NaN on rejecting a NaN density. */
  forward(state: ExtendedState): number;
  backward(state: ExtendedState): void;
}

export interface PermutationMap {
  /** The updates of one iteration, in order. It asks `shared` for each one's numbers only on reaching it. */
  updates(shared: SharedDraws): Iterable<ElementaryUpdate>;
}

/** A map on whole numbers u below `modulus`, with no y. */
export interface IntegerPermutationMap extends PermutationMap {
  readonly modulus: number;
}
