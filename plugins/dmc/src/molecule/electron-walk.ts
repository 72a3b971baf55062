import { RunError } from '@ergode/kernel';
import type { Noise } from '@ergode/numerics';
import { ENERGY, POSITION, type Tally, type Walk } from '../walk';
import { Determinant } from './determinant';
import type { Jastrow } from './jastrow';
import { distance, electronPotential, JET, type Molecule, nuclearRepulsion, type Orbitals } from './molecule';
import { placeElectrons } from './placement';
import { Proposal } from './proposal';

/** Sweeps between fresh inverses, which keep the rounding of the updates from adding up. */
const REFRESH = 100;
const MOST_STARTS = 100;

/** After a walker's coordinates come the count of its sweeps and its two determinants. */
function layOut({ up, electrons }: Molecule): { age: number; determinants: Determinant[] } {
  const age = POSITION + 3 * electrons;
  const first = new Determinant(up, age + 1);
  return { age, determinants: [first, new Determinant(electrons - up, first.end)] };
}

export const electronWidth = (molecule: Molecule): number => layOut(molecule).determinants[1].end;

/** Moves the electrons one at a time under ψ = D↑ D↓ exp(J), and never across a node. */
export class ElectronWalk implements Walk {
  readonly warmUp = { timeStep: 0.2, steps: 50 };
  private readonly age: number;
  private readonly determinants: Determinant[];
  private readonly repulsion: number;
  private readonly proposal: Proposal;
  private readonly here = new Float64Array(3);
  private readonly there = new Float64Array(3);
  private readonly slater = new Float64Array(JET);
  private readonly correlation = new Float64Array(JET);
  private readonly orbitalJets: Float64Array;

  constructor(
    private readonly molecule: Molecule,
    private readonly orbitals: Orbitals,
    private readonly jastrow: Jastrow,
  ) {
    ({ age: this.age, determinants: this.determinants } = layOut(molecule));
    this.repulsion = nuclearRepulsion(molecule);
    this.proposal = new Proposal(molecule);
    this.orbitalJets = new Float64Array(JET * molecule.up);
  }

  /** It grows as the local energy's spread does with the size of a system. Zen et al., Phys. Rev. B 93, 241118 (2016). */
  energyLimit(timeStep: number): number {
    return 0.2 * Math.sqrt(this.molecule.electrons / timeStep);
  }

  start(walkers: Float64Array, at: number, noise: Noise): void {
    for (let attempt = 0; attempt < MOST_STARTS; attempt++) {
      placeElectrons(this.molecule, noise, walkers, at + POSITION);
      if (this.settle(walkers, at)) return;
    }
    throw new RunError('The trial function is zero wherever the electrons were placed. Try another "basis".');
  }

  /** Works out the rest of a walker from its coordinates. False if ψ is zero there. */
  settle(walkers: Float64Array, at: number): boolean {
    const { up, electrons } = this.molecule;
    for (let i = 0; i < electrons; i++) {
      for (let k = 0; k < 3; k++) this.here[k] = walkers[at + POSITION + 3 * i + k];
      this.orbitals.evaluate(this.here, this.orbitalJets);
      this.determinants[i < up ? 0 : 1].store(walkers, at, i < up ? i : i - up, this.orbitalJets);
    }
    if (!this.determinants.every((determinant) => determinant.invert(walkers, at))) return false;
    this.measure(walkers, at);
    return Number.isFinite(walkers[at + ENERGY]);
  }

  move(walkers: Float64Array, at: number, timeStep: number, noise: Noise, tally: Tally): number {
    const { here, there, slater, correlation, orbitalJets, proposal } = this;
    const { up, electrons } = this.molecule;
    let offered = 0;
    let travelled = 0;
    for (let i = 0; i < electrons; i++) {
      const determinant = this.determinants[i < up ? 0 : 1];
      const row = i < up ? i : i - up;
      proposal.aim(here, this.slope(walkers, at, i), timeStep);
      const before = correlation[0];
      proposal.draw(noise, there);
      const forward = proposal.density(there);
      const diffusion = distance(there, 0, proposal.centre, 0);
      offered += diffusion * diffusion;

      this.orbitals.evaluate(there, orbitalJets);
      determinant.ratio(walkers, at, row, orbitalJets, 0, slater);
      const ratio = slater[0];
      if (!(ratio > 0)) continue;
      this.jastrow.evaluate(i, there, walkers, at + POSITION, correlation);
      for (let k = 1; k < 4; k++) slater[k] = slater[k] / ratio + correlation[k];
      proposal.aim(there, slater, timeStep);
      const odds = (ratio * ratio * Math.exp(2 * (correlation[0] - before)) * proposal.density(here)) / forward;
      if (!(odds > 0)) continue;
      const probability = Math.min(1, odds);
      tally.accepted += probability;
      travelled += probability * diffusion * diffusion;
      if (!noise.accepts(probability)) continue;
      for (let k = 0; k < 3; k++) walkers[at + POSITION + 3 * i + k] = there[k];
      determinant.store(walkers, at, row, orbitalJets);
      determinant.update(walkers, at, row);
    }
    tally.proposed += electrons;
    if (++walkers[at + this.age] % REFRESH === 0) for (const each of this.determinants) each.invert(walkers, at);
    this.measure(walkers, at);
    return (timeStep * travelled) / offered;
  }

  /** ∇ log ψ for one electron, as entries 1 to 3 of a jet that lasts until the next call. */
  slope(walkers: Float64Array, at: number, electron: number): Float64Array {
    this.look(walkers, at, electron);
    for (let k = 1; k < 4; k++) this.slater[k] += this.correlation[k];
    return this.slater;
  }

  /** Fills `here`, `slater` and `correlation` for an electron where it is. */
  private look(walkers: Float64Array, at: number, electron: number): void {
    const { up } = this.molecule;
    for (let k = 0; k < 3; k++) this.here[k] = walkers[at + POSITION + 3 * electron + k];
    this.determinants[electron < up ? 0 : 1].present(
      walkers,
      at,
      electron < up ? electron : electron - up,
      this.slater,
    );
    this.jastrow.evaluate(electron, this.here, walkers, at + POSITION, this.correlation);
  }

  /** The local energy, from Δψ / ψ = ΔD / D + 2 ∇D / D · ∇J + |∇J|² + ΔJ. */
  private measure(walkers: Float64Array, at: number): void {
    const { slater, correlation } = this;
    let curvature = 0;
    for (let i = 0; i < this.molecule.electrons; i++) {
      this.look(walkers, at, i);
      curvature += slater[4] + correlation[4];
      for (let k = 1; k < 4; k++) curvature += (2 * slater[k] + correlation[k]) * correlation[k];
    }
    walkers[at + ENERGY] = this.repulsion + electronPotential(this.molecule, walkers, at + POSITION) - curvature / 2;
  }
}
