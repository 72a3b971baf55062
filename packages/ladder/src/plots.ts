import { elementsOf, type PlotHint, type Results } from '@ergode/kernel';
import { extrapolate, type Measured } from './extrapolate';
import { COARSENESS, type Ladder } from './options';

const MOST_ELEMENTS = 6;
const FIT_POINTS = 48;

/** For each extrapolated number: its rungs, and the fitted polynomial down to zero with its error. */
export function extrapolationPlots(
  { varied, values, order }: Ladder,
  results: Results,
  names: readonly string[],
): PlotHint[] {
  const xs = values.map(COARSENESS[varied]);
  const grid = Array.from({ length: FIT_POINTS + 1 }, (_, k) => (Math.max(...xs) * k) / FIT_POINTS);
  return names.flatMap((name) => {
    const byRung = results[`${name}ByRung`];
    if (!byRung) return [];
    const all = elementsOf('', byRung);
    const each = all.length / values.length;
    return elementsOf(name, results[name])
      .slice(0, MOST_ELEMENTS)
      .flatMap(({ name: title }, k): PlotHint[] => {
        const rungs = values.map((_, rung) => all[rung * each + k]);
        if (!rungs.every((rung) => typeof rung?.value === 'number' && typeof rung.error === 'number')) return [];
        const points = rungs as unknown as Measured[];
        // The fit's value at x is its limit once the origin is moved there.
        const fit = grid.map(
          (x) =>
            extrapolate(
              xs.map((at) => at - x),
              points,
              order,
            ).limit,
        );
        const columns = (list: readonly Measured[]): { y: number[]; error: number[] } => ({
          y: list.map(({ value }) => value),
          error: list.map(({ error }) => error),
        });
        return [
          {
            type: 'curves',
            title: `${title}, extrapolated`,
            x: { label: varied === 'timeStep' ? varied : `1 / ${varied}` },
            y: { unit: byRung.unit },
            curves: [
              { label: `fit of order ${order}`, x: grid, ...columns(fit) },
              { label: 'rungs', x: xs, ...columns(points), style: 'points' },
            ],
          },
        ];
      });
  });
}

/** The finest rung's hints, in a trace that has the `earlier` steps of the other rungs before its own. */
export function afterEarlierRungs(hints: readonly PlotHint[], earlier: number): PlotHint[] {
  const note = 'The grey steps are the coarser rungs, and the burn-in of the finest.';
  return hints.map((hint) => (hint.type === 'trace' ? { ...hint, note, burnIn: earlier + (hint.burnIn ?? 0) } : hint));
}
