import { unguarded } from '@ergode/formats';
import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { StringDecoder } from 'node:string_decoder';
import type { ThinnedTrace } from '@ergode/kernel';

const CHUNK_BYTES = 2 ** 20;
const MOST_COLUMNS = 200;
const MOST_BINS = 1024;
/** For all columns together. A bin takes about 70 bytes of a page. */
const BIN_BUDGET = 20_000;

/** The whole lines of a file. One that a kill cut short is left out. */
function* linesOf(path: string): Generator<string> {
  const descriptor = openSync(path, 'r');
  try {
    const [chunk, decoder] = [Buffer.allocUnsafe(CHUNK_BYTES), new StringDecoder()];
    for (let rest = '', size; (size = readSync(descriptor, chunk)) > 0;) {
      const lines = (rest + decoder.write(chunk.subarray(0, size))).split('\n');
      rest = lines.pop() as string;
      yield* lines;
    }
  } finally {
    closeSync(descriptor);
  }
}

/** Undoes `csvField`. */
function namesOf(header: string): string[] {
  return [...`${header.replace(/^\uFEFF|\r$/g, '')},`.matchAll(/(?:"((?:[^"]|"")*)"|([^,]*)),/g)].map(
    ([, quoted, plain]) => unguarded(plain ?? quoted.replaceAll('""', '"')),
  );
}

/** Reads the cells at `places` into `row`, and says whether each is a number as Ergode writes one. */
function readRow(cells: readonly string[], places: readonly number[], row: Float64Array): boolean {
  for (let k = 0; k < places.length; k++) {
    const cell = cells[places[k]];
    row[k] = cell === '' ? NaN : Number(cell);
    if (Number.isNaN(row[k]) && cell.trim() !== 'NaN') return false;
  }
  return Number.isFinite(row[0]);
}

/** The least, the greatest, the sum and the count of the finite values of each column. */
class Bin {
  readonly low: Float64Array;
  readonly high: Float64Array;
  readonly sum: Float64Array;
  readonly count: Float64Array;

  constructor(width: number) {
    this.low = new Float64Array(width).fill(Infinity);
    this.high = new Float64Array(width).fill(-Infinity);
    this.sum = new Float64Array(width);
    this.count = new Float64Array(width);
  }

  add(column: number, low: number, high: number, sum: number, count: number): void {
    if (low < this.low[column]) this.low[column] = low;
    if (high > this.high[column]) this.high[column] = high;
    this.sum[column] += sum;
    this.count[column] += count;
  }

  join(other: Bin): this {
    other.count.forEach((count, k) => this.add(k, other.low[k], other.high[k], other.sum[k], count));
    return this;
  }
}

/**
 * Reads trace.csv in one pass and bounded memory: when the bins run out, neighbours are joined. `wanted` columns are
 * kept before the others if there are too many.
 */
export function thinTrace(path: string, wanted: readonly string[] = []): ThinnedTrace | undefined {
  const lines = linesOf(path);
  let header = '';
  // A quoted name may hold a line break.
  for (let next; !(next = lines.next()).done && (header += next.value).split('"').length % 2 === 0;) header += '\n';
  const names = namesOf(header);
  const priority = (k: number): number => Number(k === 0 || wanted.includes(names[k]));
  const kept = [...names.keys()].sort((a, b) => priority(b) - priority(a)).slice(0, 1 + MOST_COLUMNS);
  const capacity = 2 * Math.floor(Math.min(MOST_BINS, BIN_BUDGET / kept.length) / 2);

  let bins: Bin[] = [];
  let [rows, rowsPerBin] = [0, 1];
  let altered = names[0] !== 'step' && statSync(path).size > 0;
  const row = new Float64Array(kept.length);
  for (const line of lines) {
    if (names[0] !== 'step') break;
    const cells = line.split(',');
    if (cells.length !== names.length || !readRow(cells, kept, row)) {
      altered ||= line.trim() !== '';
      continue;
    }
    if (rows === capacity * rowsPerBin) {
      bins = bins.flatMap((bin, k, all) => (k % 2 === 0 ? [bin.join(all[k + 1])] : []));
      rowsPerBin *= 2;
    }
    if (rows++ % rowsPerBin === 0) bins.push(new Bin(kept.length));
    const bin = bins[bins.length - 1];
    for (let k = 0; k < kept.length; k++) {
      const value = row[k];
      if (Number.isFinite(value)) bin.add(k, value, value, value, 1);
    }
  }
  if (rows === 0 && !altered) return undefined;

  const finite = (value: number): number | null => (Number.isFinite(value) ? value : null);
  const columns = kept.map((place, k) => ({
    name: names[place],
    low: bins.map(({ low }) => finite(low[k])),
    // Rounding in the sum must not put the mean outside the range.
    mean: bins.map(({ low, high, sum, count }) => finite(Math.min(high[k], Math.max(low[k], sum[k] / count[k])))),
    high: bins.map(({ high }) => finite(high[k])),
  }));
  const [firstSteps, lastSteps] = [bins.map(({ low }) => low[0]), bins.map(({ high }) => high[0])];
  return {
    rows,
    rowsPerBin,
    firstSteps,
    lastSteps,
    columns: rows > 0 ? columns.slice(1) : [],
    altered,
    columnsLeftOut: names.length - kept.length,
  };
}
