import type { Communicator, DenseProduct } from '@ergode/kernel';
import { dot } from './dense-vectors';
import { gatherJoined, Shards } from './shards';

/** This rank's slices of a vector, by shard number. */
export type Sliced = Record<number, Float64Array>;

/** Slices this long of a whole basis stay in the cache between the loops over them. */
const LEAST_SLICE = 2048;
const MOST_SLICES = 2048;

/** A dense vector cut into runs of entries, one for each shard. */
export class Slices extends Shards {
  constructor(
    communicator: Communicator,
    readonly dimension: number,
    readonly length: number = Math.max(LEAST_SLICE, Math.ceil(dimension / MOST_SLICES)),
  ) {
    super(communicator, Math.ceil(dimension / length));
  }

  startOf(shard: number): number {
    return Math.min(this.dimension, shard * this.length);
  }

  zeros(shard: number): Float64Array {
    return new Float64Array(this.startOf(shard + 1) - this.startOf(shard));
  }

  each(visit: (shard: number) => void): void {
    for (let shard = this.first; shard < this.end; shard++) visit(shard);
  }

  total(part: (shard: number) => number): number {
    return this.sum(1, (shard, out, at) => (out[at] = part(shard)))[0];
  }

  dot(x: Sliced, y: Sliced): number {
    return this.total((shard) => dot(x[shard], y[shard]));
  }

  /** The whole vector, on every rank. */
  join(x: Sliced): Float64Array {
    const first = this.startOf(this.first);
    const own = new Float64Array(this.startOf(this.end) - first);
    this.each((shard) => own.set(x[shard], this.startOf(shard) - first));
    return gatherJoined(this.communicator, own);
  }
}

/** A real symmetric matrix on sliced vectors. */
export interface SlicedMatrix {
  readonly slices: Slices;
  readonly diagonal: Sliced;
  /** Overwrites `out` with the whole product. Every rank calls it together. */
  multiply(x: Sliced, out: Sliced): void;
}

/** The two work vectors of products on sliced vectors: one whole, which threads share, and this rank's rows. */
export class ProductSpace {
  private readonly whole: Float64Array;
  private readonly rows: Float64Array;
  private readonly first: number;
  /** False if some ranks are in other processes. */
  private readonly shared: boolean;

  /** Every rank builds it together. */
  constructor(readonly slices: Slices) {
    const { communicator, dimension } = slices;
    const { rank, size } = communicator;
    const buffer = (bytes: number): ArrayBufferLike =>
      size === 1 ? new ArrayBuffer(bytes) : communicator.share(() => new SharedArrayBuffer(bytes));
    this.whole = new Float64Array(buffer(8 * dimension));
    this.first = slices.startOf(slices.first);
    this.rows = new Float64Array(slices.startOf(slices.end) - this.first);
    const seen = new Uint8Array(buffer(size));
    seen[rank] = 1;
    this.meet();
    this.shared = seen.every(Boolean);
  }

  matrixOf(product: DenseProduct): SlicedMatrix {
    const { slices, whole, rows, first } = this;
    const views = slices.own((shard) =>
      rows.subarray(slices.startOf(shard) - first, slices.startOf(shard + 1) - first),
    );
    product.diagonal(first, rows);
    const diagonal = slices.own((shard) => views[shard].slice());
    const multiply = (x: Sliced, out: Sliced): void => {
      slices.each((shard) => multiplyEntries(diagonal[shard], x[shard], views[shard]));
      if (this.shared) slices.each((shard) => whole.set(x[shard], slices.startOf(shard)));
      this.meet();
      product.addOffDiagonal(this.shared ? whole : slices.join(x), first, rows);
      this.meet();
      slices.each((shard) => out[shard].set(views[shard]));
    };
    return { slices, diagonal, multiply };
  }

  private meet(): void {
    this.slices.communicator.allGather(new Uint8Array(0));
  }
}

function multiplyEntries(a: Float64Array, b: Float64Array, out: Float64Array): void {
  for (let i = 0; i < out.length; i++) out[i] = a[i] * b[i];
}
