import type { Block } from '../parts/block';
import { bounce, type Metric } from '../parts/metric';
import type { Flow } from './flows';

const MOST_BOUNCES_EACH = 1000;

/**
 * Follows a flow, and bounces at the first crossing of any wall. Skipping the bounce of an arc that leaves and
 * returns within the step, as the paper does, would not be reversible.
 */
export class Walls {
  constructor(
    private readonly block: Block,
    private readonly flow: Flow,
  ) {}

  /** Gives false if the bounces do not end. */
  travel(metric: Metric, q: Float64Array, v: Float64Array, time: number): boolean {
    if (metric.dense) return this.travelTogether(metric, q, v, 0, q.length, time);
    // With a diagonal metric, no coordinate feels another's bounce.
    let first = 0;
    for (let j = 0; j < q.length; j++) {
      const free =
        this.flow.crossing(j, q[j], v[j], this.block.upper[j], 1, time) >= time &&
        this.flow.crossing(j, q[j], v[j], this.block.lower[j], -1, time) >= time;
      if (free) continue;
      this.flow.move(q, v, first, j, time);
      first = j + 1;
      if (!this.travelTogether(metric, q, v, j, j + 1, time)) return false;
    }
    this.flow.move(q, v, first, q.length, time);
    return true;
  }

  private travelTogether(
    metric: Metric,
    q: Float64Array,
    v: Float64Array,
    first: number,
    end: number,
    time: number,
  ): boolean {
    const { lower, upper } = this.block;
    for (let bounces = 0; bounces <= MOST_BOUNCES_EACH * (end - first); bounces++) {
      let soonest = time;
      let hit = -1;
      let hitWall = 0;
      for (let j = first; j < end; j++) {
        for (let side = -1; side <= 1; side += 2) {
          const wall = side > 0 ? upper[j] : lower[j];
          const when = this.flow.crossing(j, q[j], v[j], wall, side, soonest);
          if (!(when < soonest)) continue;
          soonest = when;
          hit = j;
          hitWall = wall;
        }
      }
      this.flow.move(q, v, first, end, soonest);
      if (hit < 0) return true;
      q[hit] = hitWall;
      bounce(metric, v, hit);
      time -= soonest;
    }
    return false;
  }
}
