import type { StoredRun, SweepDocument } from '@ergode/kernel';
import { counted } from '../summary';
import { resultColumns, shortName, valueText } from '../sweep-summary';
import { type Content, markup, noteElements, tableElement } from './html';

const MOST_ROWS = 1000;
const MOST_RESULTS = 12;

/** A row for each point, which links to the point's own page if it has one. */
export function sweepTable(
  { sweep, points: all }: Pick<SweepDocument, 'sweep' | 'points'>,
  pages: StoredRun['pages'] = {},
): Content {
  const points = all.slice(0, MOST_ROWS);
  const results = resultColumns(points);
  const columns: Content[][] = [
    ['point', ...points.map(({ point }) => (pages[point] ? markup`<a href="${pages[point]}">${point}</a>` : point))],
    ...sweep.map((path) => [shortName(path, sweep), ...points.map(({ values }) => valueText(values[path]))]),
    ...(points.some(({ status }) => status !== 'finished') ? [['status', ...points.map(({ status }) => status)]] : []),
    ...results.slice(0, MOST_RESULTS),
  ];
  const [heading, ...rows] = columns[0].map((_, row) => columns.map((cells) => cells[row]));
  const notes = [
    all.length > points.length ? `sweep.csv has ${counted(all.length - points.length, 'more point')}.` : '',
    results.length > MOST_RESULTS ? 'sweep.csv has more results.' : '',
    points.some(({ point }) => !pages[point])
      ? 'To give a point a page, run "ergode report" on its folder under points/. Then rebuild this page to link it.'
      : '',
  ];
  return [tableElement(rows, heading), noteElements(notes)];
}
