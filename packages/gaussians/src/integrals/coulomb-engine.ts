import { even, Heap } from '../heap';
import type { Distribution, Primitive } from './distribution';
import { hermiteCount, hermiteFunctions, hermiteIndex } from './hermite';

/** Products of primitives that cannot add this much to an integral are left out. */
const PRIMITIVE_CUTOFF = 1e-16;

/** A distribution in the engine's memory. */
interface Stored {
  readonly address: number;
  readonly columns: number;
  /** The rows of its matrix of weights. */
  readonly depth: number;
}

/** The Coulomb energies between any two of a list of charge distributions. */
export class CoulombEngine {
  private readonly heap = new Heap();
  private readonly stored: Stored[];
  private readonly out: number;
  /** After `compute(a, b)`, column i of a and column j of b meet at `i * firstStep + j * secondStep`. */
  readonly values: Float64Array;
  firstStep = 0;
  secondStep = 0;

  constructor(distributions: readonly Distribution[]) {
    const most = (size: (each: Distribution) => number): number =>
      distributions.reduce((largest, each) => Math.max(largest, size(each)), 0);
    const columns = even(most((each) => each.columns));
    const depth = most(({ order, primitives }) => hermiteCount(order) * primitives.length);
    this.prepareTables(
      most((each) => each.order),
      depth,
      columns,
    );
    this.out = this.heap.reserve(columns * columns);
    const trial = this.reserve(1, hermiteCount(most((each) => each.order)), columns);
    this.stored = distributions.map((each) => {
      const bounds = each.primitives.map((primitive) => this.primitiveBound(trial, each, primitive));
      const order = [...bounds.keys()].sort((a, b) => bounds[b] - bounds[a]);
      const address = this.reserve(order.length, hermiteCount(each.order), each.columns);
      const primitives = order.map((k) => each.primitives[k]);
      return this.write(
        address,
        { ...each, primitives },
        order.map((k) => bounds[k]),
      );
    });
    this.values = this.heap.doubles.subarray(this.out / 8, this.out / 8 + columns * columns);
  }

  compute(first: number, second: number): void {
    const a = this.stored[first];
    const b = this.stored[second];
    // The two matrix products cost this much with a as the bra, and the other with b.
    const forward =
      a.depth * even(b.columns) * (b.depth + a.columns) <= b.depth * even(a.columns) * (a.depth + b.columns);
    this.heap.loops.quartet(
      this.out,
      forward ? a.address : b.address,
      forward ? b.address : a.address,
      PRIMITIVE_CUTOFF,
    );
    this.firstStep = forward ? even(b.columns) : 1;
    this.secondStep = forward ? 1 : even(a.columns);
  }

  /** The largest √(ρ|ρ) of a distribution. By Schwarz's inequality, two of these bound any integral. */
  bound(index: number): number {
    return this.selfEnergyRoot(this.stored[index]);
  }

  private selfEnergyRoot({ address, columns }: Stored): number {
    this.heap.loops.quartet(this.out, address, address, 0);
    let largest = 0;
    for (let i = 0; i < columns; i++)
      largest = Math.max(largest, this.heap.doubles[this.out / 8 + i * (even(columns) + 1)]);
    return Math.sqrt(largest);
  }

  private primitiveBound(trial: number, distribution: Distribution, primitive: Primitive): number {
    // A point charge has no finite self-energy, so it gets a bound that no potential reaches.
    if (primitive.inverseExponent === 0) return 1e6;
    return this.selfEnergyRoot(this.write(trial, { ...distribution, primitives: [primitive] }, [1]));
  }

  private reserve(primitives: number, hermites: number, columns: number): number {
    return this.heap.reserve(4 + primitives * (6 + hermites * even(columns)));
  }

  /** The header, weights and primitives that assembly/quartet.ts reads. */
  private write(address: number, { order, columns, primitives }: Distribution, bounds: readonly number[]): Stored {
    const { doubles, integers } = this.heap;
    const [depth, width] = [primitives.length * hermiteCount(order), even(columns)];
    const list = address + 32 + 8 * depth * width;
    integers.set([list, primitives.length, order, address + 32, columns, 8 * width], address / 4);
    let at = address / 8 + 4;
    primitives.forEach(({ centre, inverseExponent, weights }, k) => {
      doubles.set([centre[0], centre[1], centre[2], inverseExponent, bounds[k]], list / 8 + 5 * k);
      for (let from = 0; from < weights.length; from += columns) {
        for (let column = 0; column < width; column++) doubles[at++] = column < columns ? weights[from + column] : 0;
      }
    });
    return { address, columns, depth };
  }

  private prepareTables(order: number, depth: number, columns: number): void {
    const { heap } = this;
    const highest = 2 * order;
    heap.loops.tabulateBoys(heap.reserve((highest + 7) * (16 * (36 + 3 * highest) + 1)), highest);
    const seeds = heap.reserve(highest + 5);
    const derivatives = heap.reserve(hermiteCount(highest));
    const addressOf = ([t, u, v]: readonly number[]): number => derivatives + 8 * hermiteIndex(t, u, v);

    // R^n_(t+1) = X R^(n+1)_t + t R^(n+1)_(t−1): the addresses of X and of the two R, and then t.
    const steps = heap.reserve(4 * hermiteCount(highest));
    hermiteFunctions(highest).forEach((powers, h) => {
      const axis = powers.findIndex((power) => power > 0);
      const lowered = (by: number): number => addressOf(powers.with(axis, Math.max(0, powers[axis] - by)));
      heap.integers.set([seeds + 8 * axis, lowered(1), lowered(2)], steps / 4 + 8 * h);
      heap.doubles[steps / 8 + 4 * h + 2] = powers[axis] - 1;
    });

    const functions = hermiteFunctions(order);
    const sums = heap.storeIntegers(
      functions.flatMap((p) => functions.map((q) => addressOf([p[0] + q[0], p[1] + q[1], p[2] + q[2]]))),
    );
    const signs = heap.store(functions.map(([t, u, v]) => (-1) ** (t + u + v)));
    const [gathered, half] = [heap.reserve(functions.length * depth), heap.reserve(depth * columns)];
    heap.loops.setHermiteTables(steps, sums, functions.length, signs, seeds, derivatives, gathered, half);
  }
}
