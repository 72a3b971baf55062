import type { Noise } from '@ergode/numerics';
import { ENERGY, POSITION, type Tally, type Walk } from '../walk';
import { type Fault, runFailure, startRefusal } from './faults';

const faultOf = (energy: number): Fault => ({ option: 'potential', cause: `The potential is ${energy}` });

/** Brownian steps, with the potential as the local energy. */
export class PlainWalk implements Walk {
  readonly warmUp = { steps: 0 };
  private readonly point: Float64Array;

  constructor(
    private readonly variables: readonly string[],
    private readonly mass: number,
    private readonly potential: (point: Float64Array) => number,
  ) {
    this.point = new Float64Array(variables.length);
  }

  energyLimit(): number {
    return Infinity;
  }

  start(walkers: Float64Array, at: number, noise: Noise): void {
    const { point } = this;
    for (let i = 0; i < point.length; i++) point[i] = walkers[at + POSITION + i] = noise.normal();
    const energy = (walkers[at + ENERGY] = this.potential(point));
    if (!Number.isFinite(energy)) throw startRefusal(faultOf(energy), this.variables, point);
  }

  move(walkers: Float64Array, at: number, timeStep: number, noise: Noise, tally: Tally): number {
    const { point } = this;
    const stride = Math.sqrt(timeStep / this.mass);
    for (let i = 0; i < point.length; i++) point[i] = walkers[at + POSITION + i] += stride * noise.normal();
    const energy = (walkers[at + ENERGY] = this.potential(point));
    if (!(energy > -Infinity)) throw runFailure(faultOf(energy), this.variables, point);
    tally.proposed++;
    tally.accepted++;
    return timeStep;
  }
}
