import type { Axis, FieldHint, HeatMapHint, Positions } from '@ergode/kernel';
import { legend, type Markish, plot, type PlotOptions, rect, type ScaleOptions, voronoi } from '@observablehq/plot';
import { allPlaced, extent, frame, levelScale, numberScale, ticksAcross } from './axes';

const SHAPE = { height: 300, inset: 0 };

/** Values of both signs get a scale that is white at zero. */
function coloured(axes: PlotOptions, mark: Markish, values: readonly number[], axis?: Axis): Element[] {
  const [low, high] = extent(values);
  const reach = Math.max(-low, high);
  const signed = low < 0 && high > 0;
  const { type, domain, ticks, tickFormat, label } = numberScale(
    axis,
    signed ? [-reach, reach] : [low, high],
    3,
  ).options;
  const color: ScaleOptions = { type, domain, scheme: signed ? 'BuRd' : 'viridis' };
  const { width, marginLeft = 0 } = axes;
  const ramp = { width, marginLeft, marginRight: 30, ticks: ticks as number[], label };
  return [
    plot({ ...axes, color, marks: [mark] }),
    legend({ color, ...ramp, tickFormat: tickFormat as (tick: number) => string, style: { fontSize: '11px' } }),
  ];
}

export function drawHeatMap(hint: HeatMapHint, width: number): Element[] {
  const levels = (given: Positions | undefined, length: number): (number | string)[] =>
    Array.from({ length }, (_, k) => given?.[k] ?? k);
  const [rows, columns] = [levels(hint.rows, hint.values.length), levels(hint.columns, hint.values[0].length)];
  const fill = hint.values.flatMap((row) => allPlaced(row, hint.color));
  const [x1, x2] = [-0.5, 0.5].map((side) => fill.map((_, k) => (k % columns.length) + side));
  const [y1, y2] = [-0.5, 0.5].map((side) => fill.map((_, k) => Math.floor(k / columns.length) + side));
  const axes = frame(width, levelScale(hint.x, columns, width / 50), levelScale(hint.y, rows, 12), SHAPE);
  const cells = rect(fill, { x1, x2, y1, y2, fill, shapeRendering: 'crispEdges' });
  return coloured({ ...axes, y: { ...axes.y, reverse: !hint.rows } }, cells, fill, hint.color);
}

export function drawField(hint: FieldHint, width: number): Element[] {
  const [x, y] = [allPlaced(hint.points.x, hint.x), allPlaced(hint.points.y, hint.y)];
  const fill = allPlaced(hint.values, hint.color);
  const axes = frame(width, numberScale(hint.x, x, ticksAcross(width)), numberScale(hint.y, y, 5), SHAPE);
  return coloured(axes, voronoi(fill, { x, y, fill, stroke: fill, strokeWidth: 0.5 }), fill, hint.color);
}
