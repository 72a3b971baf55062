import { generate, gradient, type Graph, laplacian, type Program, type Term } from '@ergode/expression';
import type { Noise } from '@ergode/numerics';
import { driftLimit, ENERGY, POSITION, type Tally, type Walk } from '../walk';
import { type Fault, runFailure, startRefusal } from './faults';
import { logForm } from './log-form';

/** What is known at a point besides the local energy. A walker keeps it after its coordinates. */
const [LOG, SIGN, POTENTIAL, SLOPE] = Array(4).keys();

export const guidedWidth = (dimensions: number): number => POSITION + SLOPE + 2 * dimensions;

/** Each coordinate is limited on its own, since the length of the whole drift grows with their number. */
const driftOf = (slope: number, variance: number): number => variance * slope * driftLimit(variance * slope * slope);

/** Drift and diffusion of all coordinates at once, with a Metropolis test that keeps ψ² and the sign of ψ. */
export class GuidedWalk implements Walk {
  readonly warmUp = { steps: 50 };
  private readonly localEnergy: Program;
  private readonly point: Float64Array;
  private readonly values: Float64Array;

  constructor(
    private readonly variables: readonly string[],
    private readonly mass: number,
    { graph, potential, trial }: { graph: Graph; potential: Term; trial: Term },
  ) {
    const { log, sign } = logForm(graph, trial);
    const slopes = gradient(graph, log, variables.length);
    const slopeSquared = graph.sum(slopes.map((slope) => graph.apply('square', slope)));
    // Δψ / ψ = Δ log ψ + |∇ log ψ|²
    const curvature = graph.apply('+', laplacian(graph, log, variables.length), slopeSquared);
    const energy = graph.apply('-', potential, graph.apply('*', graph.constant(0.5 / mass), curvature));
    this.localEnergy = generate(energy, [log, sign, potential, ...slopes]);
    this.point = new Float64Array(variables.length);
    this.values = new Float64Array(SLOPE + variables.length);
  }

  /** A formula has no natural unit of energy, so the limit is on the weight: a factor e in one step. */
  energyLimit(timeStep: number): number {
    return 1 / timeStep;
  }

  start(walkers: Float64Array, at: number, noise: Noise): void {
    const { point, values } = this;
    for (let i = 0; i < point.length; i++) point[i] = noise.normal();
    const energy = this.localEnergy(point, values);
    if (!Number.isFinite(energy + values[LOG])) throw startRefusal(this.fault(), this.variables, point);
    this.store(walkers, at, energy);
  }

  move(walkers: Float64Array, at: number, timeStep: number, noise: Noise, tally: Tally): number {
    const { point, values } = this;
    const [from, kept] = [at + POSITION, at + POSITION + point.length];
    const variance = timeStep / this.mass;
    const stride = Math.sqrt(variance);
    let forward = 0;
    for (let i = 0; i < point.length; i++) {
      const kick = noise.normal();
      forward += kick * kick;
      point[i] = walkers[from + i] + driftOf(walkers[kept + SLOPE + i], variance) + stride * kick;
    }
    const energy = this.localEnergy(point, values);
    tally.proposed++;
    if (values[LOG] === -Infinity || energy === Infinity) return 0;
    if (!Number.isFinite(energy + values[LOG])) throw runFailure(this.fault(), this.variables, point);
    if (values[SIGN] !== walkers[kept + SIGN]) return 0;

    let backward = 0;
    for (let i = 0; i < point.length; i++) {
      const kick = walkers[from + i] - point[i] - driftOf(values[SLOPE + i], variance);
      backward += kick * kick;
    }
    const logRatio = 2 * (values[LOG] - walkers[kept + LOG]) + (forward - backward / variance) / 2;
    const probability = logRatio >= 0 ? 1 : Math.exp(logRatio);
    tally.accepted += probability;
    if (noise.accepts(probability)) this.store(walkers, at, energy);
    return timeStep * probability;
  }

  private store(walkers: Float64Array, at: number, energy: number): void {
    const { point, values } = this;
    walkers[at + ENERGY] = energy;
    for (let i = 0; i < point.length; i++) walkers[at + POSITION + i] = point[i];
    for (let i = 0; i < values.length; i++) walkers[at + POSITION + point.length + i] = values[i];
  }

  private fault(): Fault {
    const [potential, log] = [this.values[POTENTIAL], this.values[LOG]];
    if (!Number.isFinite(potential)) return { option: 'potential', cause: `The potential is ${potential}` };
    const state = Number.isFinite(log) ? 'has no finite derivatives' : `is ${log < 0 ? 'zero' : log}`;
    return { option: 'trial', cause: `The trial function ${state}` };
  }
}
