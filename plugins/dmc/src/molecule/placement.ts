import type { Noise } from '@ergode/numerics';
import type { Molecule } from './molecule';

/** The principal quantum number of an atom's k-th electron, roughly. */
const shellOf = (k: number): number => 1 + [2, 10, 18, 36, 54].filter((closed) => k >= closed).length;

/**
 * Scatters electrons over the shells of neutral atoms, with alternating spins. The atoms come in a random order, so
 * that every way of sharing electrons between distant fragments has some walkers.
 */
export function placeElectrons(
  { charges, nuclei, up, electrons }: Molecule,
  noise: Noise,
  out: Float64Array,
  from: number,
): void {
  const seats = noise
    .shuffled([...charges.keys()])
    .flatMap((atom) => Array.from({ length: charges[atom] }, (_, k) => ({ atom, k })));
  // Inner seats fill first. An anion or a high spin takes seats of the other spin, and then shares.
  const bySpin = [0, 1].map((spin) => noise.shuffled(seats.filter((_, i) => i % 2 === spin)).sort((a, b) => a.k - b.k));
  for (let electron = 0; electron < electrons; electron++) {
    const spin = electron < up ? 0 : 1;
    const { atom, k } =
      bySpin[spin].shift() ?? bySpin[1 - spin].pop() ?? seats[Math.floor(noise.uniform() * seats.length)];
    const radius = shellOf(k) ** 1.5 / (charges[atom] - 0.7 * k);
    for (let axis = 0; axis < 3; axis++)
      out[from + 3 * electron + axis] = nuclei[3 * atom + axis] + radius * noise.normal();
  }
}
