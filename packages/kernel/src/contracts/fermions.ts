import { defineCapability } from '../capability';

export interface BySpin<T> {
  readonly alpha: T;
  readonly beta: T;
}

/**
 * H = constant + Σ h_pq a†_p a_q + ½ Σ (pq|rs) a†_p a†_r a_s a_q over real orthonormal orbitals, and a sector of it.
 * With restricted orbitals, the entries for the different spins are the same arrays.
 */
export interface FermionIntegrals {
  /** Spatial orbitals, n. */
  readonly orbitals: number;
  readonly electrons: BySpin<number>;
  readonly restricted: boolean;
  readonly constant: number;
  /** h_pq at `p * n + q`. */
  readonly oneBody: BySpin<Float64Array>;
  /**
   * (pq|rs) at `pair(p, q) * P + pair(r, s)`, where pair(p, q) = p (p + 1) / 2 + q for p ≥ q and P = n (n + 1) / 2.
   * In `mixed`, p and q are alpha orbitals and r and s are beta.
   */
  readonly twoBody: BySpin<Float64Array> & { readonly mixed: Float64Array };
  /** From 0 to 7; they multiply by XOR. This is Molpro's number less one. */
  readonly orbitalIrreps: BySpin<Uint8Array>;
  /** The sector's irrep, from 0 to 7. The sector is not empty. */
  readonly irrep: number;
  /** The names of the irreps, if the point group is known. */
  readonly irrepNames?: readonly string[];
  readonly unit?: string;
}

/** The integrals come from a call because they may take long to compute. Every call gives the same object. */
export interface FermionSystem {
  integrals(): FermionIntegrals;
}

export const fermionSystem = defineCapability<FermionSystem>(
  'fermion-integrals',
  'give one- and two-electron integrals',
);
