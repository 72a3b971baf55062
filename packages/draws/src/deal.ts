import { totalSize } from '@ergode/chains';
import type { Communicator } from '@ergode/kernel';
import { bytesOf, gatherLists, Shards } from '@ergode/numerics';
import type { Draws } from './draws';

/** The bytes of draws that a rank takes in one round, unless one scalar has more. */
export const ROUND_BYTES = 2 ** 23;

/** Copies `count` columns from `first` on, so that each is contiguous. */
function transpose(rows: Float64Array, width: number, first: number, count: number, out: Float64Array): void {
  const length = out.length / count;
  for (let row = 0; row < length; row++) {
    const from = row * width + first;
    for (let k = 0; k < count; k++) out[k * length + row] = rows[from + k];
  }
}

/**
 * Brings all the chains of each scalar to one rank, which calls `analyse` on them, and gives every rank all the answers.
 * They travel as JSON on any number of ranks, so what is not finite becomes null.
 */
export function mapScalars<T>(
  { variables, chains, length, own }: Draws,
  communicator: Communicator,
  analyse: (scalar: number, chains: Float64Array[]) => T,
): T[] {
  const scalars = totalSize(variables);
  const holders = new Shards(communicator, chains);
  const held = holders.end - holders.first;
  const round = communicator.size * Math.max(1, Math.floor(ROUND_BYTES / (8 * chains * Math.max(1, length))));
  const outbox = new Float64Array(Math.min(round, scalars) * held * length);
  const answers: T[] = [];
  for (let start = 0; start < scalars; start += round) {
    const takers = new Shards(communicator, Math.min(round, scalars - start));
    const parts = Array.from({ length: communicator.size }, (_, rank) => {
      const [first, end] = [takers.firstOf(rank), takers.firstOf(rank + 1)];
      const part = outbox.subarray(first * held * length, end * held * length);
      const size = (end - first) * length;
      for (let c = 0; c < held && size > 0; c++) {
        transpose(own[holders.first + c], scalars, start + first, end - first, part.subarray(c * size, (c + 1) * size));
      }
      return bytesOf(part);
    });
    const received = communicator.allToAll(parts);
    const taken = takers.end - takers.first;
    const local = Array.from({ length: taken }, (_, k) => {
      const series = received.flatMap(({ buffer, byteOffset }, rank) =>
        Array.from(
          { length: holders.firstOf(rank + 1) - holders.firstOf(rank) },
          (_, c) => new Float64Array(buffer, byteOffset + 8 * (c * taken + k) * length, length),
        ),
      );
      return analyse(start + takers.first + k, series);
    });
    for (const answer of gatherLists(communicator, local)) answers.push(answer);
  }
  return answers;
}
