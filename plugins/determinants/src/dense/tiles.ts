import { wasmLoader } from '@ergode/numerics';
import { wasmBase64 } from '../generated/wasm';
import { claim } from '../move-tables';
import { countOf, type Holes } from './strings';
import type { TermBlock } from './terms';

/** The numbers in a line of a tile. */
export const LANES = 8;
export const LINE_BYTES = 8 * LANES;

type Loops = Record<'couple' | 'setCoupleArea' | 'setWindow', (...addressesAndSizes: number[]) => void> & {
  coupleAreaBytes(orbitals: number): number;
};

const instantiate = wasmLoader<Loops>(wasmBase64);

/**
 * One thread's work area: a tile of input lines and one of output lines. The vectors themselves stay outside the
 * WebAssembly memory, so its 4 GiB do not limit them.
 */
export class Tiles {
  readonly input: Float64Array;
  readonly output: Float64Array;
  private readonly bases: Uint32Array;
  private readonly loops: Loops;

  constructor(
    memory: WebAssembly.Memory,
    private readonly orbitals: number,
    lines: number,
  ) {
    this.loops = instantiate(memory);
    const area = claim(memory, this.loops.coupleAreaBytes(orbitals));
    const tiles = claim(memory, 2 * lines * LINE_BYTES);
    this.loops.setCoupleArea(orbitals, area);
    this.bases = new Uint32Array(memory.buffer, area, orbitals);
    this.input = new Float64Array(memory.buffer, tiles, lines * LANES);
    this.output = new Float64Array(memory.buffer, tiles + lines * LINE_BYTES, lines * LANES);
  }

  /** Creators whose u is given, or all, find the string at `place` in `line`, and later strings after it. */
  locate(line: number, place: number, u?: number): void {
    const base = this.input.byteOffset + (line - place) * LINE_BYTES;
    if (u === undefined) this.bases.fill(base);
    else this.bases[u] = base;
  }

  /** No creator finds a string. */
  forget(): void {
    this.bases.fill(1);
  }

  /** Zeroes these output lines. No others will be computed. */
  want(from: number, to: number): void {
    const { byteOffset, byteLength } = this.input;
    this.output.fill(0, from * LANES, to * LANES);
    this.loops.setWindow(byteLength, byteOffset + from * LINE_BYTES, byteOffset + to * LINE_BYTES);
  }

  /** Applies a block through the holes of one irrep. Creators of two like electrons need a `second` table. */
  couple(block: TermBlock | undefined, holes: Holes, irrep: number, second?: Holes): void {
    if (!block) return;
    const { creators, count, elements, starts } = block;
    const first = holes.table + 4 * this.orbitals * holes.starts[irrep];
    this.loops.couple(creators, count, elements, starts, first, countOf(holes, irrep), second?.table ?? 0);
  }

  /** One lane of `count` lines from `line` on becomes `factor` × the numbers from `x[at]` on. */
  loadLane(line: number, lane: number, count: number, x: Float64Array, at: number, factor: number): void {
    const { input } = this;
    for (let to = line * LANES + lane, end = at + count; at < end; at++, to += LANES) input[to] = factor * x[at];
  }

  /** The reverse, from the output. What falls outside `out` is dropped. */
  addLane(line: number, lane: number, count: number, out: Float64Array, at: number, factor: number): void {
    const { output } = this;
    const end = Math.min(out.length, at + count);
    let to = Math.max(0, at);
    for (let from = (line + to - at) * LANES + lane; to < end; to++, from += LANES) out[to] += factor * output[from];
  }

  /** The first `count` lines become runs of `lanes` numbers that lie `stride` apart. */
  loadLines(count: number, lanes: number, x: Float64Array, at: number, stride: number): void {
    const { input } = this;
    for (let line = 0; line < count; line++, at += stride) {
      for (let lane = 0; lane < lanes; lane++) input[line * LANES + lane] = x[at + lane];
    }
  }

  /** The reverse, for the output lines from `from` up to `to`. */
  addLines(from: number, to: number, lanes: number, out: Float64Array, at: number, stride: number): void {
    const { output } = this;
    for (let line = from; line < to; line++) {
      const start = at + line * stride;
      const end = Math.min(lanes, out.length - start);
      for (let lane = Math.max(0, -start); lane < end; lane++) out[start + lane] += output[line * LANES + lane];
    }
  }
}
