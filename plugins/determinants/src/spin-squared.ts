import { extremeDeterminants, pairIndex, sectorDimension } from '@ergode/fermions';
import {
  BATCH_SIZE,
  type ColumnEntries,
  type ColumnSampler,
  type FermionIntegrals,
  type SparseColumns,
  type SpectrumEnd,
} from '@ergode/kernel';
import { bitsPerSpin, encodeDeterminants, formatDeterminant, parseDeterminant } from './keys';

/**
 * S² between determinants of restricted orbitals. The diagonal is S_z² plus half the number of open shells. Each other
 * entry exchanges an unpaired up and down spin, and is (−1)^(r + s) for the r-th and s-th open shells.
 */
export class SpinSquared implements SparseColumns {
  readonly symmetric = true;
  readonly hamiltonian = false;
  readonly keyWords: number;
  readonly dimension: number;
  readonly maxColumnLength: number;
  readonly typicalColumnLength: number;
  readonly spectrum: Record<SpectrumEnd, number>;

  private readonly projection: number;
  private readonly output: ColumnEntries;
  /** The unpaired electrons of the column at hand, each as 2 × orbital + the parity of its place among open shells. */
  private readonly ups: Int32Array;
  private readonly downs: Int32Array;
  private downCount = 0;

  constructor(private readonly integrals: FermionIntegrals) {
    const { orbitals, electrons } = integrals;
    const mostUp = Math.min(electrons.alpha, orbitals - electrons.beta);
    const mostDown = Math.min(electrons.beta, orbitals - electrons.alpha);
    const squareOf = (spin: number): number => spin * (spin + 1);
    this.keyWords = bitsPerSpin(integrals) / 16;
    this.dimension = sectorDimension(integrals);
    this.projection = (electrons.alpha - electrons.beta) / 2;
    this.maxColumnLength = mostUp * mostDown;
    this.typicalColumnLength = Math.max(1, Math.ceil(this.maxColumnLength / 4));
    this.spectrum = { lowest: squareOf(Math.abs(this.projection)), highest: squareOf((mostUp + mostDown) / 2) };
    this.ups = new Int32Array(mostUp);
    this.downs = new Int32Array(mostDown);
    const entries = Math.max(BATCH_SIZE, this.maxColumnLength);
    this.output = {
      keys: new Uint32Array(entries * this.keyWords),
      values: new Float64Array(entries),
      ends: new Uint32Array(BATCH_SIZE),
    };
  }

  diagonal(keys: Uint32Array, out: Float64Array): void {
    const { keyWords, projection } = this;
    const half = keyWords >> 1;
    for (let j = 0, at = 0; at < keys.length; j++, at += keyWords) {
      let open = 0;
      for (let word = at; word < at + half; word++) {
        for (let rest = keys[word] ^ keys[word + half]; rest !== 0; rest &= rest - 1) open++;
      }
      out[j] = projection * projection + open / 2;
    }
  }

  list(keys: Uint32Array): ColumnEntries {
    const { keyWords, output, ups, downs } = this;
    const count = keys.length / keyWords;
    if (count > 1 && count * this.maxColumnLength > BATCH_SIZE) throw new RangeError('Too many columns in one batch.');
    for (let j = 0, written = 0; j < count; j++) {
      const upCount = this.findUnpaired(keys, j * keyWords);
      for (let u = 0; u < upCount; u++) {
        for (let d = 0; d < this.downCount; d++) this.exchange(keys, j * keyWords, ups[u], downs[d], 1, written++);
      }
      output.ends[j] = written;
    }
    return output;
  }

  /** All entries of a column have one magnitude, so even steps from a random start are the best draws. */
  sampler(): ColumnSampler {
    const { keyWords, output, ups, downs } = this;
    return (keys, draws, random) => {
      for (let j = 0, written = 0; j * keyWords < keys.length; j++) {
        const count = draws[j];
        if (written + count > BATCH_SIZE) throw new RangeError('Too many draws in one batch.');
        const length = count === 0 ? 0 : this.findUnpaired(keys, j * keyWords) * this.downCount;
        if (length > 0) {
          const start = random.uint32() * 2 ** -32;
          for (let draw = 0; draw < count; draw++) {
            const pair = (((start + draw) * length) / count) | 0;
            const u = (pair / this.downCount) | 0;
            this.exchange(keys, j * keyWords, ups[u], downs[pair - u * this.downCount], length, written++);
          }
        }
        output.ends[j] = written;
      }
      return output;
    };
  }

  /** The diagonal is a constant less the number of closed shells, as for electrons that attract on each site. */
  extremeStates(end: SpectrumEnd, count: number): Uint32Array {
    const { integrals } = this;
    const pairs = pairIndex(integrals.orbitals, 0);
    const none = new Float64Array(integrals.orbitals ** 2);
    const onSite = new Float64Array(pairs * pairs);
    for (let p = 0; p < integrals.orbitals; p++) onSite[pairIndex(p, p) * (pairs + 1)] = -1;
    const attracting = {
      ...integrals,
      oneBody: { alpha: none, beta: none },
      twoBody: { alpha: onSite, beta: onSite, mixed: onSite },
    };
    return encodeDeterminants(extremeDeterminants(attracting, end, count), bitsPerSpin(integrals));
  }

  parseState(state: unknown): Uint32Array {
    return parseDeterminant(state, this.integrals);
  }

  formatState(key: Uint32Array): string {
    return formatDeterminant(key, this.integrals);
  }

  /** Fills `ups` and `downs`, and gives the length of `ups`. */
  private findUnpaired(keys: Uint32Array, at: number): number {
    const { ups, downs } = this;
    const half = this.keyWords >> 1;
    let upCount = 0;
    let downCount = 0;
    for (let word = 0; word < half; word++) {
      const alpha = keys[at + word] | 0;
      for (let rest = alpha ^ keys[at + half + word]; rest !== 0; rest &= rest - 1) {
        const bit = rest & -rest;
        const shell = ((32 * word + 31 - Math.clz32(bit)) << 1) | ((upCount + downCount) & 1);
        if ((alpha & bit) !== 0) ups[upCount++] = shell;
        else downs[downCount++] = shell;
      }
    }
    this.downCount = downCount;
    return upCount;
  }

  private exchange(keys: Uint32Array, at: number, up: number, down: number, size: number, entry: number): void {
    const { keyWords, output } = this;
    const half = keyWords >> 1;
    for (let word = 0, to = entry * keyWords; word < half; word++, to++) {
      const flips = (+(up >> 6 === word) << (up >> 1)) | (+(down >> 6 === word) << (down >> 1));
      output.keys[to] = keys[at + word] ^ flips;
      output.keys[to + half] = keys[at + half + word] ^ flips;
    }
    output.values[entry] = size * (1 - 2 * ((up ^ down) & 1));
  }
}
