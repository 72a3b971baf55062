import { constrain, coordinatesOf, onOption, unconstrain } from '@ergode/chains';
import { type Boundary, type Chain, type ChainSettings, InputError, type RealSpace, type Target } from '@ergode/kernel';
import { z } from 'zod';

export const blockOptions = {
  on: onOption,
  boundary: z
    .enum(['transform', 'reject', 'reflect'])
    .optional()
    .describe('How to keep within bounds. The default is transform, but reflect for sol-hmc'),
};

export interface BlockOptions {
  readonly on?: readonly string[];
  readonly boundary?: Boundary;
}

/**
 * The coordinates that one sampler moves, as the sampler sees them: a vector q, on the unbounded scale under
 * `transform`, and with walls otherwise. The other coordinates stay as they were at the last `hold`.
 */
export class Block {
  readonly coordinates: readonly number[];
  readonly size: number;
  readonly boundary: Boundary;
  readonly space: RealSpace;
  /** The bounds of the block's coordinates of x. */
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** The places in q that have a wall. */
  readonly walled: Int32Array;
  private readonly transformed: Int32Array;
  private readonly places: Int32Array;
  private readonly x: Float64Array;
  private readonly xGradient: Float64Array;

  constructor(
    name: string,
    readonly target: Target,
    options: BlockOptions,
    settings: ChainSettings,
    fallback: Boundary = 'transform',
  ) {
    if (target.space.type !== 'real') {
      throw new InputError(`The sampler "${name}" moves real parameters, but this target is discrete.`, {
        hint: 'Use gibbs, metropolis-hastings or transition-matrix.',
      });
    }
    const space = (this.space = target.space);
    this.coordinates = coordinatesOf(target, options.on ?? settings.on);
    this.places = Int32Array.from(this.coordinates);
    this.size = this.places.length;
    this.boundary = options.boundary ?? settings.boundary ?? fallback;
    this.lower = Float64Array.from(this.places, (place) => space.lower[place]);
    this.upper = Float64Array.from(this.places, (place) => space.upper[place]);
    const bounded = this.places.map((_, i) => i).filter((i) => this.lower[i] > -Infinity || this.upper[i] < Infinity);
    this.transformed = this.boundary === 'transform' ? bounded : new Int32Array(0);
    this.walled = this.boundary === 'transform' ? new Int32Array(0) : bounded;
    this.x = new Float64Array(space.lower.length);
    this.xGradient = new Float64Array(space.lower.length);
  }

  /** Fixes the coordinates outside the block. */
  hold(x: Float64Array): void {
    if (this.size < x.length) this.x.set(x);
  }

  /** Finds the q of a point. */
  read(x: Float64Array, q: Float64Array): void {
    for (let i = 0; i < this.size; i++) q[i] = x[this.places[i]];
    for (const i of this.transformed) q[i] = unconstrain(q[i], this.lower[i], this.upper[i]);
  }

  /** Sets the block's coordinates of x. Gives log |dx/dq|, or -Infinity if rounding has put x on a bound. */
  write(q: Float64Array, x: Float64Array): number {
    const { places, transformed } = this;
    for (let i = 0; i < places.length; i++) x[places[i]] = q[i];
    let logJacobian = 0;
    for (let k = 0; k < transformed.length; k++) {
      const i = transformed[k];
      const lower = this.lower[i];
      const upper = this.upper[i];
      const value = (x[places[i]] = constrain(q[i], lower, upper));
      if (!(value > lower && value < upper)) return -Infinity;
      const oneSided = upper === Infinity || lower === -Infinity;
      logJacobian += oneSided ? q[i] : Math.log(((value - lower) / (upper - lower)) * (upper - value));
    }
    return logJacobian;
  }

  /** Moves the chain to q, and gives its new count of changes. */
  commit(q: Float64Array, chain: Chain): number {
    this.write(q, chain.x);
    return ++chain.changes;
  }

  isInside(q: Float64Array): boolean {
    const { walled } = this;
    for (let k = 0; k < walled.length; k++) {
      const i = walled[k];
      if (!(q[i] > this.lower[i] && q[i] < this.upper[i])) return false;
    }
    return true;
  }

  /** The log density of q, with the Jacobian and without the walls. */
  logDensity(q: Float64Array): number {
    const logJacobian = this.write(q, this.x);
    return logJacobian === -Infinity ? logJacobian : logJacobian + this.target.logDensity(this.x);
  }

  /** Gives `logDensity(q)`, and writes its gradient. */
  gradient(q: Float64Array, out: Float64Array): number {
    const { places, transformed, x, xGradient } = this;
    const logJacobian = this.write(q, x);
    if (logJacobian === -Infinity) return logJacobian;
    const logDensity = this.space.gradient?.(x, xGradient) ?? NaN;
    for (let i = 0; i < places.length; i++) out[i] = xGradient[places[i]];
    for (let k = 0; k < transformed.length; k++) {
      const i = transformed[k];
      const above = x[places[i]] - this.lower[i];
      const below = this.upper[i] - x[places[i]];
      if (below === Infinity) out[i] = 1 + out[i] * above;
      else if (above === Infinity) out[i] = 1 - out[i] * below;
      else out[i] = (out[i] * above * below + below - above) / (this.upper[i] - this.lower[i]);
    }
    return logDensity + logJacobian;
  }
}
