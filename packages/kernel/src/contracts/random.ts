/** A stream of random numbers. */
export interface Random {
  /** The whole state, changed in place by each draw. A method keeps it in its own state to resume the stream. */
  readonly state: Uint32Array;
  /** Uniform on [0, 1), with 53 random bits. */
  uniform(): number;
  /** 32 random bits, for seeding the generator of an inner loop. */
  uint32(): number;
}
