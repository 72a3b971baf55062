// Single-phase flow in a network. Dobson, Fursov, Lord and Ottobre, eqs. B.1-B.4 without gravity, and likelihood 3.3.
import { NetworkSolver } from './network-solver';
import type { ReservoirOptions } from './options';

/** The steps after the last observation change nothing. */
export function stepsObserved({ observations }: ReservoirOptions): number {
  return observations.reduce((last, { step }) => Math.max(last, step), 0);
}

/**
 * The nodes are the blocks and then the wells, which store nothing. The edges are the connections and then the
 * perforations. With S = c V / Δt, each step solves (S + G) pₜ = S pₜ₋₁ − rateₜ. Its properties are the storage of each
 * block and then the conductance of each edge.
 */
export class Simulator {
  readonly memory: number;
  /** The properties as given. */
  readonly nominal: Float64Array;
  private readonly solver: NetworkSolver;
  private readonly blocks: number;
  /** The places of the two ends of each edge. */
  private readonly from: Int32Array;
  private readonly to: Int32Array;
  /** For the start and for each step. */
  private readonly pressures: Float64Array[];
  private readonly rates: Float64Array[];
  /** Sorted by step. Step t has those from `firstObserved[t]` up to `firstObserved[t + 1]`. */
  private readonly observed: { place: Int32Array; value: Float64Array; precision: Float64Array };
  private readonly firstObserved: Int32Array;
  private readonly logPeak: number;
  private readonly storage: Float64Array;
  private readonly conductance: Float64Array;
  private readonly adjoint: Float64Array;

  constructor(options: ReservoirOptions) {
    const { blocks, connections, wells, timeStep } = options;
    const nodes = blocks.length + wells.length;
    const steps = stepsObserved(options);
    const edges = [
      ...connections.map(({ from, to }) => [from, to] as const),
      ...wells.flatMap(({ perforations }, w) => perforations.map(({ block }) => [block, blocks.length + w] as const)),
    ];
    this.nominal = Float64Array.from([
      ...blocks.map(({ volume, compressibility }) => (compressibility * volume) / timeStep),
      ...connections.map(({ transmissibility }) => transmissibility),
      ...wells.flatMap(({ perforations }) => perforations.map(({ productivity }) => productivity)),
    ]);
    this.solver = new NetworkSolver(nodes, edges);
    const { place } = this.solver;
    this.blocks = blocks.length;
    this.from = Int32Array.from(edges, ([node]) => place[node]);
    this.to = Int32Array.from(edges, ([, node]) => place[node]);
    this.pressures = Array.from({ length: steps + 1 }, () => new Float64Array(nodes));
    blocks.forEach(({ pressure }, block) => (this.pressures[0][place[block]] = pressure));
    this.rates = Array.from({ length: steps }, (_, t) =>
      Float64Array.from(wells, ({ rate }) => (Array.isArray(rate) ? rate[t] : rate)),
    );

    const sorted = [...options.observations].sort((a, b) => a.step - b.step);
    this.observed = {
      place: Int32Array.from(sorted, ({ well = 0, block }) => place[block ?? blocks.length + well]),
      value: Float64Array.from(sorted, ({ value }) => value),
      precision: Float64Array.from(sorted, ({ sd }) => sd ** -2),
    };
    this.firstObserved = new Int32Array(steps + 2);
    for (const { step } of sorted) this.firstObserved[step + 1]++;
    for (let t = 1; t < steps + 2; t++) this.firstObserved[t] += this.firstObserved[t - 1];
    this.logPeak = -sorted.reduce((sum, { sd }) => sum + Math.log(sd * Math.sqrt(2 * Math.PI)), 0);

    this.storage = new Float64Array(nodes);
    this.conductance = new Float64Array(edges.length);
    this.adjoint = new Float64Array(nodes);
    this.memory = 8 * (steps + 4) * (nodes + wells.length) + 16 * this.solver.fill;
  }

  /** Runs the reservoir with these properties, and gives the log likelihood of the observations. */
  run(properties: Float64Array): number {
    const { solver, blocks, storage, conductance, pressures, firstObserved, observed } = this;
    const { place } = solver;
    for (let block = 0; block < blocks; block++) storage[place[block]] = properties[block];
    for (let edge = 0; edge < conductance.length; edge++) conductance[edge] = properties[blocks + edge];
    solver.factor(storage, conductance);
    let misfit = 0;
    for (let t = 1; t < pressures.length; t++) {
      const before = pressures[t - 1];
      const now = pressures[t];
      const rates = this.rates[t - 1];
      for (let k = 0; k < now.length; k++) now[k] = storage[k] * before[k];
      for (let w = 0; w < rates.length; w++) now[place[blocks + w]] = -rates[w];
      solver.solve(now);
      for (let o = firstObserved[t]; o < firstObserved[t + 1]; o++) {
        const residual = observed.value[o] - now[observed.place[o]];
        misfit += observed.precision[o] * residual * residual;
      }
    }
    return this.logPeak - misfit / 2;
  }

  /** After `run`: the pressure of a node at the end of a step. */
  pressure(node: number, step: number): number {
    return this.pressures[step][this.solver.place[node]];
  }

  /**
   * After `run`: the derivative of the log likelihood ℓ by each property. The adjoint solves (S + G) λₜ = S λₜ₊₁ + ∂ℓ/∂pₜ
   * from the last step back, and then dℓ = −Σ λₜᵀ (dS (pₜ − pₜ₋₁) + dG pₜ).
   */
  sensitivities(out: Float64Array): void {
    const { solver, blocks, storage, pressures, firstObserved, observed, adjoint, from, to } = this;
    const { place } = solver;
    out.fill(0);
    adjoint.fill(0);
    for (let t = pressures.length - 1; t > 0; t--) {
      const before = pressures[t - 1];
      const now = pressures[t];
      for (let k = 0; k < adjoint.length; k++) adjoint[k] *= storage[k];
      for (let o = firstObserved[t]; o < firstObserved[t + 1]; o++) {
        const k = observed.place[o];
        adjoint[k] += observed.precision[o] * (observed.value[o] - now[k]);
      }
      solver.solve(adjoint);
      for (let block = 0; block < blocks; block++) {
        const k = place[block];
        out[block] -= adjoint[k] * (now[k] - before[k]);
      }
      for (let edge = 0; edge < from.length; edge++) {
        const a = from[edge];
        const b = to[edge];
        out[blocks + edge] -= (adjoint[a] - adjoint[b]) * (now[a] - now[b]);
      }
    }
  }
}
