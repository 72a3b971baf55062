/** A position, with the log density and its gradient there, and the whitened velocity w. */
export interface PhasePoint {
  readonly q: Float64Array;
  readonly w: Float64Array;
  readonly gradient: Float64Array;
  logDensity: number;
}

export function newPhasePoint(size: number): PhasePoint {
  return { q: new Float64Array(size), w: new Float64Array(size), gradient: new Float64Array(size), logDensity: NaN };
}

export function copyPhasePoint(from: PhasePoint, to: PhasePoint): void {
  const { q, w, gradient } = from;
  // For the short vectors of most models, one loop beats three calls of `set`.
  for (let i = 0; i < q.length; i++) {
    to.q[i] = q[i];
    to.w[i] = w[i];
    to.gradient[i] = gradient[i];
  }
  to.logDensity = from.logDensity;
}

export function energyOf({ w, logDensity }: PhasePoint): number {
  let square = 0;
  for (let i = 0; i < w.length; i++) square += w[i] * w[i];
  return square / 2 - logDensity;
}
