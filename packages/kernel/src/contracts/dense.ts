/** A symmetric matrix on whole vectors. Each rank asks for its own run of rows: `out.length` of them, from `first`. */
export interface DenseProduct {
  diagonal(first: number, out: Float64Array): void;
  /** Adds the product of the off-diagonal part with `x`. A row's bits do not depend on the run that it is in. */
  addOffDiagonal(x: Float64Array, first: number, out: Float64Array): void;
}

/** The states of an operator, numbered from 0 in an order of its own choice. */
export interface DenseBasis {
  indicesOf(keys: Uint32Array): ArrayLike<number>;
  keyAt(index: number): Uint32Array;
  /** `weight` × the operator + `spinWeight` × S². Every rank calls it together. */
  product(weight: number, spinWeight: number): DenseProduct;
}

/** Products with whole vectors that are faster than listing every column. */
export interface DenseForm {
  /** About the bytes of its tables and work areas. It allocates none of them. */
  memory(threads: number): number;
  /** Every rank calls it together. */
  basis(): DenseBasis;
}
