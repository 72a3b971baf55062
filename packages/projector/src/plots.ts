import type { PlotHint, Quantity, Results, Value } from '@ergode/kernel';
import { reblockingPlot } from '@ergode/numerics';
import type { Ratio } from './averages';

/** (a − R b) / mean(b) over the steps from `from` on. To first order, its mean has the error of R = mean(a) / mean(b). */
export function linearisedRatio({ numerators, denominators }: Omit<Ratio, 'name'>, from = 0): Float64Array {
  const [a, b] = [numerators, denominators].map((series) => Float64Array.from(series).subarray(from));
  const [above, below] = [a, b].map((series) => series.reduce((sum, value) => sum + value, 0) / series.length);
  return a.map((value, step) => (value - (above / below) * b[step]) / below);
}

/** The step at which a method's averages begin. */
export function burnInOf({ burnIn }: Results): number {
  return Number(burnIn.value);
}

/** One element of a result that is a list. */
export function elementOf({ value, error, unit }: Quantity, index: number): Quantity {
  const item = (list?: Value): Value => (Array.isArray(list) ? list[index] : null);
  return { value: item(value), error: item(error), unit };
}

/** The trace of a column that averages to `result`, and the reblocking of the `averaged` steps. */
export function averagePlots(
  column: string,
  result: Quantity,
  burnIn: number,
  averaged: ArrayLike<number>,
): PlotHint[] {
  const { value, unit } = result;
  const level = typeof value === 'number' ? value : null;
  return [
    { type: 'trace', title: column, column, y: { unit }, burnIn, level },
    ...reblockingPlot(column, [averaged], result),
  ];
}
