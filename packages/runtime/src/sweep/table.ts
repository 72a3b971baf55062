import { csvField } from '@ergode/formats';
import { elementsOf, type PointResult, type SweepDocument } from '@ergode/kernel';

/** A result with more elements, in any point, is left to the JSON. */
const MOST_ELEMENTS = 100;

function field(value: unknown): string {
  if (value === undefined || value === null) return '';
  if (typeof value === 'number') return `${value}`;
  return csvField(typeof value === 'string' ? value : JSON.stringify(value));
}

/** The cells of each point by column, for each result in the order in which they first appear. */
function resultColumns(points: readonly PointResult[], taken: readonly string[]): Map<string, unknown[]> {
  const columns = new Map<string, unknown[]>();
  const used = new Set(taken);
  for (const result of new Set(points.flatMap(({ results }) => Object.keys(results)))) {
    const rows = points.map(({ results }) =>
      Object.hasOwn(results, result) ? elementsOf(result, results[result]) : [],
    );
    if (rows.some((elements) => elements.length > MOST_ELEMENTS)) continue;
    const own = new Map<string, unknown[]>();
    const put = (name: string, row: number, value: unknown): void => {
      const cells = own.get(name) ?? [];
      cells[row] = value;
      own.set(name, cells);
    };
    rows.forEach((elements, row) => {
      for (const { name, value, error } of elements) {
        put(name, row, value);
        if (error !== undefined) put(`${name}_error`, row, error);
      }
    });
    for (const [name, cells] of own) {
      let heading = name;
      while (used.has(heading)) heading = `result.${heading}`;
      used.add(heading);
      columns.set(heading, cells);
    }
  }
  return columns;
}

/** A row for each point. A number has the fewest digits that read back to the same value. */
export function sweepCsv({ sweep, points }: Pick<SweepDocument, 'sweep' | 'points'>): string {
  const swept = sweep.filter((path) => path !== 'seed');
  const before = ['point', ...swept, 'seed', 'status'];
  const after = ['warnings', 'failure'];
  const columns = resultColumns(points, [...before, ...after]);
  const cells = [...columns.values()];
  const rows = points.map(({ point, values, seed = values.seed, status, warnings, failure }, row) => [
    point,
    ...swept.map((path) => values[path]),
    seed,
    status,
    ...cells.map((column) => column[row]),
    warnings.join(' | '),
    failure,
  ]);
  return [[...before, ...columns.keys(), ...after], ...rows].map((row) => `${row.map(field).join(',')}\n`).join('');
}
