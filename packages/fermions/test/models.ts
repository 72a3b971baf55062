import { readFileSync } from 'node:fs';
import type { FermionIntegrals, InputFile } from '@ergode/kernel';
import { deriveRandom } from '@ergode/numerics';
import { memoryFile, naiveColumns, naiveSector } from '@ergode/testkit';
import fc from 'fast-check';
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { pairIndex } from '../src';

export function exampleFile(name: string): InputFile {
  return memoryFile(name, readFileSync(new URL(`../../../apps/examples/data/${name}.fcidump`, import.meta.url)));
}

/** Random integrals that respect random labels, in a sector that may be empty. */
export function randomIntegrals(seed: number, n: number, alpha: number, beta: number, restricted = true, irreps = 4) {
  const random = deriveRandom(seed, 'integrals');
  const label = () => random.uint32() % irreps;
  const bySpin = <T>(build: (spin: 'alpha' | 'beta') => T) => {
    const first = build('alpha');
    return { alpha: first, beta: restricted ? first : build('beta') };
  };
  const table = (left: number[], right: number[], symmetric: boolean) => {
    const values = new Float64Array(left.length ** 2);
    left.forEach((a, i) =>
      right.forEach((b, j) => {
        values[i * left.length + j] = a === b ? random.uniform() - 0.5 : 0;
        if (symmetric && j < i) values[i * left.length + j] = values[j * left.length + i];
      }),
    );
    return values;
  };
  const labels = bySpin(() => Array.from({ length: n }, label));
  const pairs = bySpin((spin) => labels[spin].flatMap((a, p, all) => all.slice(0, p + 1).map((b) => a ^ b)));
  const like = bySpin((spin) => table(pairs[spin], pairs[spin], true));
  const integrals: FermionIntegrals = {
    orbitals: n,
    electrons: { alpha, beta },
    restricted,
    constant: random.uniform(),
    oneBody: bySpin((spin) => table(labels[spin], labels[spin], true)),
    twoBody: { ...like, mixed: restricted ? like.alpha : table(pairs.alpha, pairs.beta, false) },
    orbitalIrreps: bySpin((spin) => Uint8Array.from(labels[spin])),
    irrep: label(),
    unit: 'hartree',
  };
  return integrals;
}

export const anyIntegrals = (mostOrbitals: number, leastOrbitals = 1) =>
  fc
    .tuple(fc.nat(), fc.integer({ min: leastOrbitals, max: mostOrbitals }), fc.nat(), fc.nat(), fc.boolean())
    .chain(([seed, n, a, b, restricted]) =>
      fc.constantFrom(1, 2, 8).map((irreps) => randomIntegrals(seed, n, a % (n + 1), b % (n + 1), restricted, irreps)),
    );

/** A Hubbard ring with hopping 1 and an energy on each site. */
export function hubbardRing(n: number, alpha: number, beta: number, u: number, site = (p: number) => 0 * p) {
  const pairs = pairIndex(n, 0);
  const h = new Float64Array(n * n);
  const v = new Float64Array(pairs * pairs);
  for (let p = 0; p < n; p++) {
    h[p * n + ((p + 1) % n)] = h[((p + 1) % n) * n + p] = -1;
    h[p * n + p] = site(p);
    v[pairIndex(p, p) * (pairs + 1)] = u;
  }
  const labels = new Uint8Array(n);
  const integrals: FermionIntegrals = {
    orbitals: n,
    electrons: { alpha, beta },
    restricted: true,
    constant: 0,
    oneBody: { alpha: h, beta: h },
    twoBody: { alpha: v, beta: v, mixed: v },
    orbitalIrreps: { alpha: labels, beta: labels },
    irrep: 0,
  };
  return integrals;
}

/** The sector's size, and its lowest eigenvalue by Lanczos on the naive Hamiltonian. */
export function solveNaively(integrals: FermionIntegrals) {
  const columns = naiveColumns(integrals, naiveSector(integrals));
  const size = columns.length;
  const random = deriveRandom(1, 'lanczos');
  const dot = (a: Float64Array, b: Float64Array) => a.reduce((sum, x, i) => sum + x * b[i], 0);
  const steps = size > 1000 ? 250 : 120;
  const tridiagonal = Matrix.zeros(steps, steps);
  let previous = new Float64Array(size);
  let next = Float64Array.from(columns, () => random.uniform() - 0.5);
  for (let k = 0; k < steps; k++) {
    const norm = Math.sqrt(dot(next, next));
    const current = next.map((x) => x / norm);
    if (k > 0) tridiagonal.set(k, k - 1, norm).set(k - 1, k, norm);
    next = previous.map((x) => -norm * x);
    columns.forEach((column, j) => column.forEach((value, i) => (next[i] += value * current[j])));
    const mean = dot(next, current);
    tridiagonal.set(k, k, mean);
    next = next.map((x, i) => x - mean * current[i]);
    previous = current;
  }
  return { size, energy: Math.min(...new EigenvalueDecomposition(tridiagonal).realEigenvalues) };
}
