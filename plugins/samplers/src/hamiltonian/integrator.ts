import type { Block } from '../parts/block';
import { addForce, addVelocity, type Metric, variancesOf, whiten } from '../parts/metric';
import { type Flow, straightFlow } from './flows';
import type { PhasePoint } from './phase-point';
import { Walls } from './walls';

/** Past this, the density is flat as far as warm-up can tell. */
const LARGEST_STEP = 1e7;

/** Half a kick, the flow, and half a kick: leapfrog with the straight flow, and the split scheme with a rotation. */
export class Integrator {
  private readonly walls?: Walls;
  private readonly scratch: Float64Array;

  constructor(
    readonly block: Block,
    private readonly flow: Flow,
  ) {
    if (block.boundary === 'reflect' && block.walled.length > 0) this.walls = new Walls(block, flow);
    this.scratch = new Float64Array(block.size);
  }

  /** The most that tuning may choose: a quarter turn, or about one crossing of a reflecting box. */
  largestStep(metric: Metric): number {
    if (this.flow.center) return Math.PI / 2;
    if (!this.walls) return LARGEST_STEP;
    const { lower, upper } = this.block;
    const crossings = variancesOf(metric).map((variance, i) => (upper[i] - lower[i]) / Math.sqrt(variance));
    return crossings.reduce((least, time) => Math.min(least, time), LARGEST_STEP);
  }

  /** One step, backwards if h is negative. A step that fails leaves a log density that is not finite. */
  step(metric: Metric, point: PhasePoint, h: number): void {
    this.kick(metric, point, h / 2);
    point.logDensity = this.drift(metric, point, h) ? this.block.gradient(point.q, point.gradient) : -Infinity;
    this.kick(metric, point, h / 2);
  }

  private kick(metric: Metric, { q, w, gradient }: PhasePoint, time: number): void {
    addForce(metric, w, time, gradient);
    const { center } = this.flow;
    if (!center) return;
    // The rotation supplies the Gaussian's pull, so the kick takes it out.
    const offset = this.scratch;
    for (let i = 0; i < q.length; i++) offset[i] = q[i] - center[i];
    whiten(metric, offset);
    for (let i = 0; i < q.length; i++) w[i] += time * offset[i];
  }

  private drift(metric: Metric, { q, w }: PhasePoint, h: number): boolean {
    if (this.flow === straightFlow && !this.walls) {
      addVelocity(metric, q, h, w);
      return true;
    }
    const direction = Math.sign(h);
    const v = this.scratch.fill(0);
    addVelocity(metric, v, direction, w);
    if (!this.walls) this.flow.move(q, v, 0, q.length, Math.abs(h));
    else if (!this.walls.travel(metric, q, v, Math.abs(h))) return false;
    whiten(metric, v);
    for (let i = 0; i < v.length; i++) w[i] = direction * v[i];
    return true;
  }
}
