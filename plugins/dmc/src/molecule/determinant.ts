import { JET } from './molecule';

/**
 * The Slater determinant of the n electrons of one spin. From `offset` in a walker, it keeps each electron's orbital
 * jets, and then the inverse matrix with one row for each electron.
 */
export class Determinant {
  readonly end: number;
  private readonly inverse: number;

  constructor(
    private readonly n: number,
    private readonly offset: number,
  ) {
    this.inverse = offset + JET * n * n;
    this.end = this.inverse + n * n;
  }

  /** The jet of D in one electron, whose orbitals are `jets[from]` onwards, divided by the present D. */
  ratio(
    walkers: Float64Array,
    at: number,
    electron: number,
    jets: Float64Array,
    from: number,
    out: Float64Array,
  ): void {
    const row = at + this.inverse + electron * this.n;
    let value = 0, x = 0, y = 0, z = 0, laplacian = 0; // prettier-ignore
    for (let k = 0; k < this.n; k++, from += JET) {
      const cofactor = walkers[row + k];
      value += cofactor * jets[from];
      x += cofactor * jets[from + 1];
      y += cofactor * jets[from + 2];
      z += cofactor * jets[from + 3];
      laplacian += cofactor * jets[from + 4];
    }
    out[0] = value;
    out[1] = x;
    out[2] = y;
    out[3] = z;
    out[4] = laplacian;
  }

  /** As `ratio`, for the electron where it is. */
  present(walkers: Float64Array, at: number, electron: number, out: Float64Array): void {
    this.ratio(walkers, at, electron, walkers, at + this.offset + JET * this.n * electron, out);
  }

  /** Gives an electron new orbital jets, and leaves the inverse stale. */
  store(walkers: Float64Array, at: number, electron: number, jets: Float64Array): void {
    const length = JET * this.n;
    for (let i = 0, to = at + this.offset + length * electron; i < length; i++) walkers[to + i] = jets[i];
  }

  /** The rank-one update of the inverse (Sherman and Morrison) for an electron's stored orbitals. */
  update(walkers: Float64Array, at: number, electron: number): void {
    const { n } = this;
    const own = at + this.inverse + electron * n;
    const ratio = this.overlap(walkers, at, electron, own);
    for (let k = 0; k < n; k++) walkers[own + k] /= ratio;
    for (let row = at + this.inverse; row < at + this.end; row += n) {
      if (row === own) continue;
      const overlap = this.overlap(walkers, at, electron, row);
      for (let k = 0; k < n; k++) walkers[row + k] -= overlap * walkers[own + k];
    }
  }

  /** Builds the inverse afresh, by updating that of the identity with the best pivot each time. False if singular. */
  invert(walkers: Float64Array, at: number): boolean {
    const { n } = this;
    const first = at + this.inverse;
    walkers.fill(0, first, at + this.end);
    for (let k = 0; k < n; k++) walkers[first + k * n + k] = 1;
    for (let electron = 0; electron < n; electron++) {
      const own = first + electron * n;
      let [pivot, largest] = [own, 0];
      for (let row = own; row < at + this.end; row += n) {
        const size = Math.abs(this.overlap(walkers, at, electron, row));
        if (size > largest) [pivot, largest] = [row, size];
      }
      if (largest === 0) return false;
      for (let k = 0; k < n; k++) [walkers[own + k], walkers[pivot + k]] = [walkers[pivot + k], walkers[own + k]];
      this.update(walkers, at, electron);
    }
    return true;
  }

  private overlap(walkers: Float64Array, at: number, electron: number, row: number): number {
    const values = at + this.offset + JET * this.n * electron;
    let sum = 0;
    for (let k = 0; k < this.n; k++) sum += walkers[values + JET * k] * walkers[row + k];
    return sum;
  }
}
