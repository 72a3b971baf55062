import type { Random } from '@ergode/kernel';
import { WASM_PAGE, wasmLoader } from '@ergode/numerics';
import { wasmBase64 } from './generated/wasm';

interface Loops {
  prepare(): void;
  measure(groups: number, limit: number): void;
  seed(a: number, b: number, c: number, d: number): void;
  pivotal(groups: number, scale: number, unit: number): void;
  systematic(groups: number, scale: number, unit: number, word: number): void;
  rounding(groups: number, scale: number, unit: number): void;
}

/** Addresses, as in assembly/vector.ts. */
const TOTALS = 512;
const VALUES = 576;

const instantiate = wasmLoader<Loops>(wasmBase64);

/** A copy of one vector in WebAssembly memory, where the loops take its entries in groups of four. */
export class Workspace {
  private readonly memory = new WebAssembly.Memory({ initial: 1 });
  private readonly loops = instantiate(this.memory);
  private totals = new Float64Array(0);
  private room = new Float64Array(0);
  private groups = 0;
  values = new Float64Array(0);

  constructor() {
    this.loops.prepare();
  }

  /** The 1-norm, the largest size and the number of nonzeros, as of the last `measure`. */
  get norm(): number {
    return this.totals[0];
  }
  get largest(): number {
    return this.totals[1];
  }
  get nonzeros(): number {
    return this.totals[2];
  }

  load(values: Float64Array): void {
    this.groups = Math.ceil(values.length / 4);
    if (this.room.length <= 4 * this.groups) this.grow(this.groups + (this.groups >> 2) + 1);
    this.room.set(values);
    for (let i = values.length; i < 4 * this.groups; i++) this.room[i] = 0;
    this.values = this.room.subarray(0, values.length);
  }

  /** Zeroes the entries above `limit`, and totals the others. */
  measure(limit: number): void {
    this.loops.measure(this.groups, limit);
  }

  /** Leaves ±`unit` on a sample of the entries, in which each has its share of `budget` as its probability. */
  sample(rule: 'pivotal' | 'systematic' | 'rounding', budget: number, unit: number, random: Random): void {
    const { loops, groups, values } = this;
    let scale = 1 / unit;
    if (unit < 2 ** -900) {
      // 1 / unit may overflow, and a subnormal unit has too few digits.
      for (let i = 0; i < values.length; i++) values[i] *= 2 ** 900;
      scale = budget / (this.norm * 2 ** 900);
    }
    if (rule === 'systematic') return loops.systematic(groups, scale, unit, random.uint32());
    loops.seed(random.uint32(), random.uint32(), random.uint32(), random.uint32());
    loops[rule](groups, scale, unit);
  }

  private grow(groups: number): void {
    // A group has 32 bytes of entries and one of marks.
    this.memory.grow(Math.ceil((VALUES + 33 * groups - this.memory.buffer.byteLength) / WASM_PAGE));
    this.totals = new Float64Array(this.memory.buffer, TOTALS, 3);
    this.room = new Float64Array(this.memory.buffer, VALUES, 4 * groups);
  }
}
