/**
 * Joins the threads or ranks that run one experiment, in the manner of MPI.
 * Every rank must make the same calls in the same order, and each call blocks until all have made it.
 * Returned bytes start at a multiple of 8, are read-only, and last until the next call.
 * The entry for the caller's own rank is the array that it passed.
 */
export interface Communicator {
  readonly rank: number;
  readonly size: number;
  /** Gives every rank's `data`, in rank order. */
  allGather(data: Uint8Array): readonly Uint8Array[];
  /** Sends `parts[r]` to rank r, and gives what each rank sent here. */
  allToAll(parts: readonly Uint8Array[]): readonly Uint8Array[];
  /**
   * Runs `build` on one thread of each process, and gives the others a structured clone of its value.
   * Tables on a `SharedArrayBuffer` or a shared `WebAssembly.Memory` are therefore stored once.
   * `build` must not use the communicator.
   */
  share<T>(build: () => T): T;
}

/** The communicator of a run on one thread. */
export const serialCommunicator: Communicator = {
  rank: 0,
  size: 1,
  allGather: (data) => [data],
  allToAll: (parts) => parts,
  share: (build) => build(),
};
