import { FileRequest, type RealSpace } from '@ergode/kernel';
import { memoryFile, testContext } from '@ergode/testkit';
import { expect } from 'vitest';
import { model } from '../src/model';

function withFiles(value: any, files: Record<string, string>): any {
  if (value instanceof FileRequest) return memoryFile(value.path, files[value.path]);
  if (Array.isArray(value)) return value.map((each) => withFiles(each, files));
  if (typeof value !== 'object' || value === null) return value;
  return Object.fromEntries(Object.entries(value).map(([key, each]) => [key, withFiles(each, files)]));
}

/** The target of these options, with shorthands that take plain arrays. */
export function build(options: object, files: Record<string, string> = {}) {
  const context = testContext();
  const target = model.create(withFiles(model.options.parse(options), files), context);
  const space = target.space as RealSpace;
  return {
    target,
    space,
    warnings: context.warnings,
    value: (x: number[]) => target.logDensity(Float64Array.from(x)),
    gradient(x: number[]) {
      const out = new Float64Array(x.length).fill(NaN);
      return { value: space.gradient!(Float64Array.from(x), out), slopes: [...out] };
    },
    report(x: number[]) {
      const out = new Float64Array(target.reported.reduce((n, { shape }) => n + shape.reduce((a, b) => a * b, 1), 0));
      target.report(Float64Array.from(x), out);
      return [...out];
    },
  };
}

export function expectNear(found: number, wanted: number, tolerance = 1e-12) {
  expect(Math.abs(found - wanted), `${found} against ${wanted}`).toBeLessThanOrEqual(
    tolerance * (1 + Math.abs(wanted)),
  );
}

/** Checks both functions against `exact`, and the gradient against its finite differences, twice over. */
export function expectDensity(built: ReturnType<typeof build>, x: number[], exact = built.value) {
  const wanted = exact(x);
  const difference = (i: number, h: number) => (exact(x.with(i, x[i] + h)) - exact(x.with(i, x[i] - h))) / (2 * h);
  const { value, slopes } = built.gradient(x);
  expectNear(built.value(x), wanted, 1e-11);
  expectNear(value, wanted, 1e-11);
  slopes.forEach((slope, i) =>
    expectNear(slope, (4 * difference(i, 1e-4) - difference(i, 2e-4)) / 3, 1e-7 * (1 + Math.abs(wanted) / 10)),
  );
  // A point where all is NaN must leave nothing behind.
  built.gradient(x.map(() => NaN));
  expect(built.gradient(x)).toEqual({ value, slopes });
}

export const sum = (values: number[]) => values.reduce((a, b) => a + b, 0);
export const range = (n: number) => Array.from({ length: n }, (_, i) => i);
