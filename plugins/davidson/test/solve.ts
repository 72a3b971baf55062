import type { Component, FermionIntegrals, Method, SparseColumns } from '@ergode/kernel';
import { symmetricEigen } from '@ergode/numerics';
import { naiveHamiltonian, testContext } from '@ergode/testkit';

/** Steps a method to its end. With `resume`, every step is taken by a new method from a copy of the state. */
export function stepThrough(
  component: Component,
  options: { operator: SparseColumns; [name: string]: unknown },
  resume = false,
) {
  const context = testContext();
  const create = () => component.create(options, context) as Method;
  let method = create();
  let state = method.init();
  while (!method.progress(state).done) {
    if (resume) [method, state] = [create(), structuredClone(state)];
    method.step(state);
  }
  const values = Object.entries(method.result(state)).map(([name, { value }]) => [name, value]);
  return { ...Object.fromEntries(values), warnings: context.warnings };
}

export const eigenvaluesOf = (rows: number[][]) => [
  ...symmetricEigen(Float64Array.from(rows.flat()), rows.length).values,
];

export const naiveLevels = (integrals: FermionIntegrals) => eigenvaluesOf(naiveHamiltonian(integrals).matrix);

/** The levels of spin S are those with projection S that do not recur with projection S + 1. */
export function naiveLevelsOfSpin(integrals: FermionIntegrals, spin: number) {
  const half = (integrals.electrons.alpha + integrals.electrons.beta) / 2;
  const at = (projection: number) =>
    projection > half
      ? []
      : naiveLevels({ ...integrals, electrons: { alpha: half + projection, beta: half - projection } });
  const levels = at(spin);
  for (const higher of at(spin + 1))
    levels.splice(
      levels.findIndex((level) => Math.abs(level - higher) < 1e-9),
      1,
    );
  return levels;
}

export const distance = (found: number[], exact: number[]) =>
  found.length === exact.length ? Math.max(...found.map((value, j) => Math.abs(value - exact[j]))) : Infinity;
