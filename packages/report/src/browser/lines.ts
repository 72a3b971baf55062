import type { CurvesHint, HistogramHint, RanksHint } from '@ergode/kernel';
import { areaY, dot, line, type Markish, plot, rect, ruleX, ruleY } from '@observablehq/plot';
import type { TraceFigure } from '../page/figure';
import { allPlaced, COLORS, extent, frame, levelScale, numberScale, placed, ticksAcross } from './axes';

/** A line with more points does not mark them. */
const MOST_MARKED = 40;

/** The range of a trace is outlined, so that a spike shows even where a bin is narrower than a pixel. */
const RANGE_COLOR = '#adc1ec';

function key(labels: readonly (string | undefined)[]): Element[] {
  const list = Object.assign(document.createElement('div'), { className: 'key' });
  labels.forEach((label, k) => {
    if (!label) return;
    const [item, swatch] = [document.createElement('span'), document.createElement('i')];
    swatch.style.background = COLORS[k % COLORS.length];
    item.append(swatch, label);
    list.append(item);
  });
  return list.childElementCount > 0 ? [list] : [];
}

export function drawTrace({ steps, y: axis, burnIn, level, ...column }: TraceFigure, width: number): Element[] {
  const [y, low, high] = [column.mean, column.low ?? [], column.high ?? []].map((each) => allPlaced(each, axis));
  const levels = allPlaced([level ?? null], axis).filter(Number.isFinite);
  const across = numberScale({ label: 'step' }, steps, ticksAcross(width));
  const end = Math.min(burnIn ?? 0, steps[steps.length - 1]);
  const marks: Markish[] = [
    end > steps[0]
      ? rect([end], { x1: steps[0], x2: end, fill: '#1c2330', fillOpacity: 0.09, ariaLabel: () => 'burn-in' })
      : null,
    low.length > 0
      ? areaY(steps, { x: steps, y1: low, y2: high, fill: RANGE_COLOR, stroke: RANGE_COLOR, curve: 'step' })
      : null,
    line(steps, { x: steps, y, stroke: COLORS[0], strokeWidth: steps.length > 100 ? 1 : 1.5 }),
    steps.length <= MOST_MARKED ? dot(steps, { x: steps, y, fill: COLORS[0], r: 2.5 }) : null,
    ruleY(levels, { stroke: COLORS[1], strokeWidth: 1.5, strokeDasharray: '5 3' }),
  ];
  return [plot({ ...frame(width, across, numberScale(axis, [...y, ...low, ...high, ...levels], 5)), marks })];
}

export function drawCurves({ curves, x: xAxis, y: yAxis }: CurvesHint, width: number): Element[] {
  const positions = curves.flatMap(({ x }) => Array.from(x));
  const names = positions.some((x) => typeof x === 'string') ? [...new Set(positions.map(String))] : undefined;
  const series = curves.map((curve, k) => {
    // Points that share a category stand side by side.
    const aside = (0.4 * (k - (curves.length - 1) / 2)) / curves.length;
    const x = Array.from(curve.x, (at) => (names ? names.indexOf(String(at)) + aside : placed(at as number, xAxis)));
    const y = allPlaced(curve.y, yAxis);
    const [low, high] = [-1, 1].map((sign) => y.map((value, i) => value + sign * (curve.error?.[i] ?? NaN)));
    return { x, y, low, high, points: curve.style === 'points' };
  });
  const heights = series.flatMap(({ y, low, high }) => allPlaced([...y, ...low, ...high], yAxis));
  // On a log scale, an error that reaches below zero runs to the bottom.
  const [bottom] = extent(heights);
  const marks = series.flatMap(({ x, y, low, high, points }, k): Markish[] => {
    const color = COLORS[k % COLORS.length];
    const range = { x, y1: low.map((value) => Math.max(value, bottom)), y2: high };
    return [
      points
        ? ruleX(x, { ...range, stroke: color, strokeWidth: 1.5 })
        : areaY(x, { ...range, fill: color, fillOpacity: 0.2 }),
      points ? null : line(x, { x, y, stroke: color }),
      points || x.length <= MOST_MARKED ? dot(x, { x, y, fill: color, r: points ? 3.5 : 2.5 }) : null,
    ];
  });
  const xs = series.flatMap(({ x }) => x);
  const across = names ? levelScale(xAxis, names, width / 30) : numberScale(xAxis, xs, ticksAcross(width));
  const drawn = plot({ ...frame(width, across, numberScale(yAxis, heights, 5)), marks });
  return [drawn, ...key(curves.map(({ label }) => label))];
}

export function drawHistogram(hint: HistogramHint, width: number): Element[] {
  const [edges, heights] = [allPlaced(hint.edges, hint.x), allPlaced(hint.heights, hint.y)];
  const base = hint.y?.log ? extent(heights)[0] / 2 : 0;
  const bars = { x1: edges.slice(0, -1), x2: edges.slice(1), y1: base, y2: heights };
  const axes = frame(width, numberScale(hint.x, edges, ticksAcross(width)), numberScale(hint.y, [base, ...heights], 5));
  return [plot({ ...axes, marks: [rect(heights, { ...bars, fill: COLORS[0], fillOpacity: 0.8, insetLeft: 0.5 })] })];
}

/** A strip for each chain, with a line at the height that even ranks would have. */
export function drawRanks({ counts, chains: given }: RanksHint, width: number): Element[] {
  const chains = counts.map((chain) => allPlaced(chain));
  const scale = 0.9 / extent(chains.flat())[1];
  const marks = chains.flatMap((chain, c): Markish[] => {
    const base = chains.length - c - 1.5;
    const [x1, x2] = [0, 1].map((side) => chain.map((_, bin) => (bin + side) / chain.length));
    const y2 = chain.map((count) => base + scale * count);
    const even = y2.reduce((sum, y) => sum + y) / y2.length;
    return [
      rect(chain, { x1, x2, y1: base, y2, fill: COLORS[c % COLORS.length], fillOpacity: 0.8, insetLeft: 0.5 }),
      ruleY([even], { strokeDasharray: '3 3' }),
    ];
  });
  const names = chains.map((_, c) => given?.[c] ?? c + 1).reverse();
  const across = numberScale({ label: 'rank, as a share of all draws' }, [0, 0.5, 1], 4);
  return [plot({ ...frame(width, across, levelScale({ label: 'chain' }, names, 12), { inset: 0 }), marks })];
}
