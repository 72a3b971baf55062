import type { Context, Quantity, Results, Value } from '@ergode/kernel';
import { extrapolate, type Extrapolation } from './extrapolate';
import { COARSENESS, type Ladder } from './options';

/** The same shape as the values of the rungs, with one fit in place of each number. */
type Fits = Extrapolation | null | Fits[];

function fitEach(ladder: Ladder, values: readonly Value[], errors: readonly (Value | undefined)[]): Fits {
  const item = (list: Value | undefined, index: number): Value => (Array.isArray(list) ? list[index] : null);
  if (Array.isArray(values[0])) {
    return values[0].map((_, index) =>
      fitEach(
        ladder,
        values.map((list) => item(list, index)),
        errors.map((list) => item(list, index)),
      ),
    );
  }
  const points = values.flatMap((value, rung) => {
    const error = errors[rung];
    return typeof value === 'number' && typeof error === 'number' ? [{ value, error }] : [];
  });
  if (points.length < values.length) return null;
  return extrapolate(ladder.values.map(COARSENESS[ladder.varied]), points, ladder.order);
}

function pick(fits: Fits, part: 'limit' | 'bias', field: 'value' | 'error'): Value {
  return Array.isArray(fits) ? fits.map((each) => pick(each, part, field)) : (fits?.[part][field] ?? null);
}

function anyPoor(fits: Fits): boolean {
  return Array.isArray(fits) ? fits.some(anyPoor) : (fits?.poorFit ?? false);
}

/** All that `ladderResults` needs of a rung before the finest. */
export function pointsOf(results: Results, names: readonly string[]): Results {
  const given = names.filter((name) => name in results);
  return Object.fromEntries(
    given.map((name) => [name, { value: results[name].value, error: results[name].error ?? null }]),
  );
}

/** The finest rung's results, where each of `names` is followed by its bias and its extrapolation. */
export function ladderResults(
  ladder: Ladder,
  rungs: readonly Results[],
  names: readonly string[],
  warn: Context['warn'],
): Results {
  const { varied, values, order } = ladder;
  const variable = varied === 'timeStep' ? varied : `1/${varied}`;
  const results: Results = {};
  const series: Results = { ladder: { value: values, unit: varied, table: 'ladder' } };
  for (const [name, finest] of Object.entries(rungs[rungs.length - 1])) {
    results[name] = finest;
    if (!names.includes(name)) continue;
    const value = rungs.map((rung) => rung[name].value);
    const error = rungs.map((rung) => rung[name].error ?? null);
    const fits = fitEach(ladder, value, error);
    const { unit } = finest;
    const table = Array.isArray(finest.value) ? `${name} bias` : undefined;
    const part = (which: 'limit' | 'bias', note: string): Quantity => ({
      value: pick(fits, which, 'value'),
      error: pick(fits, which, 'error'),
      unit,
      table,
      note: name === names.find((each) => each in rungs[0]) ? note : undefined,
    });
    results[`${name}Bias`] = part(
      'bias',
      `The bias is the ${name} at ${varied} ${values[values.length - 1]}, less the extrapolated one.`,
    );
    results[`${name}Extrapolated`] = part(
      'limit',
      `That comes from a fit of order ${order} in ${variable}. Its error bar assumes that form, so it may be off by as much as the bias.`,
    );
    series[`${name}ByRung`] = { value, error, unit, table: table ? undefined : 'ladder' };
    if (anyPoor(fits)) {
      warn(
        `The ${name} does not follow a polynomial of order ${order} in ${variable}, so its extrapolation is rough. ` +
          'Drop the coarsest rung of the ladder, or add a finer one.',
        { lasting: true },
      );
    }
  }
  return { ...results, ...series };
}
