import type { Axis, Numbers } from '@ergode/kernel';
import type { PlotOptions, ScaleOptions } from '@observablehq/plot';

export const COLORS = [
  '#2f5fc4',
  '#d9730d',
  '#2a9461',
  '#c23450',
  '#8556c9',
  '#1295ad',
  '#8c6239',
  '#c957a8',
  '#7d8a12',
  '#667085',
];

const CHARACTER_PIXELS = 7;

export function labelOf({ label, unit }: Axis = {}): string | null {
  return (label && unit ? `${label} (${unit})` : label || unit) || null;
}

/** NaN, which leaves a gap, for what the axis cannot show. */
export function placed(value: number | null | undefined, axis?: Axis): number {
  return typeof value === 'number' && (value > 0 || !axis?.log) ? value : NaN;
}

export function allPlaced(values: Numbers, axis?: Axis): number[] {
  return Array.from(values, (value) => placed(value, axis));
}

/** The least and the greatest, of those that are finite. */
export function extent(values: readonly number[]): [number, number] {
  const finite = values.filter(Number.isFinite);
  if (finite.length === 0) return [1, 1];
  return [finite.reduce((a, b) => Math.min(a, b)), finite.reduce((a, b) => Math.max(a, b))];
}

/** Without the noise of binary fractions, and with an exponent only at the extremes. */
export function tickText(value: number | string, digits = 14): string {
  if (typeof value === 'string') return value;
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  const extreme = (size >= 1e6 && rounded.toExponential().length < 8) || (size < 1e-3 && size > 0);
  return (extreme ? rounded.toExponential().replace('e+', 'e') : String(rounded)).replace(/^-/, '−');
}

/** About `count` round numbers within a range. */
function linearTicks([low, high]: readonly number[], count: number, whole: boolean): number[] {
  const rough = (high - low) / count;
  if (!(rough > 0 && rough < Infinity)) return [low];
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = Math.max(whole ? 1 : 0, power * ([1, 2, 5].find((factor) => 1.3 * factor * power >= rough) ?? 10));
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step + 1e-9) - first + 1 }, (_, k) => (first + k) * step);
}

function logTicks([low, high]: readonly number[], count: number): number[] {
  if (high < 5 * low) return linearTicks([low, high], count, false);
  const exponents = [low, high].map(Math.log10);
  if (high > 300 * low) return linearTicks(exponents, count, true).map((exponent) => 10 ** exponent);
  const decades = [0, 1, 2, 3].map((k) => 10 ** (Math.floor(exponents[0]) + k));
  const factors = high > 30 * low ? [1, 3] : [1, 2, 5];
  return decades.flatMap((decade) => factors.map((f) => f * decade)).filter((tick) => tick >= low && tick <= high);
}

/** A scale with the texts of its ticks, whose length decides the margins. */
export interface Scale {
  readonly options: ScaleOptions;
  readonly texts: readonly string[];
}

/** The digits that all ticks share, if they are so many that the label should carry them. */
function offsetOf([low, high]: readonly number[]): number {
  if (!(high > low && high - low < 1e-6 * Math.abs(low))) return 0;
  const unit = 10 ** Math.ceil(Math.log10(high - low));
  return Number((Math.round((low + high) / 2 / unit) * unit).toPrecision(15));
}

export function numberScale(axis: Axis | undefined, values: readonly number[], count: number): Scale {
  const domain = extent(values);
  const whole = values.every((value) => Number.isInteger(value) || Number.isNaN(value));
  const offset = offsetOf(domain);
  const marks = (axis?.log && !offset ? logTicks : linearTicks)([domain[0] - offset, domain[1] - offset], count, whole);
  const texts = withEqualDecimals(
    marks.map((mark) => tickText(mark)),
    axis,
  );
  const ticks = marks.map((mark) => mark + offset);
  const label = offset ? `${tickText(offset, 15)} + … ${labelOf(axis) ?? ''}` : labelOf(axis);
  const tickFormat = (tick: number): string => texts[ticks.indexOf(tick)];
  return { options: { type: axis?.log ? 'log' : 'linear', domain, ticks, tickFormat, label }, texts };
}

function withEqualDecimals(texts: string[], axis?: Axis): string[] {
  const decimals = Math.max(0, ...texts.map((text) => text.split('.')[1]?.length ?? 0));
  if (axis?.log || decimals === 0 || texts.some((text) => text.includes('e'))) return texts;
  return texts.map((text) =>
    text.replace(/^([^.]*)\.?(.*)$/, (_, whole, part) => `${whole}.${part.padEnd(decimals, '0')}`),
  );
}

/** Places 0, 1, … that stand for `levels`, of which at most about `count` are named. */
export function levelScale(axis: Axis | undefined, levels: readonly (number | string)[], count: number): Scale {
  const stride = Math.ceil(levels.length / count);
  const ticks = [...levels.keys()].filter((place) => place % stride === 0);
  const text = (place: number): string => tickText(levels[place], 6).replace(/^(.{17}).{2,}$/su, '$1…');
  const domain = [-0.5, levels.length - 0.5];
  return { options: { type: 'linear', domain, ticks, tickFormat: text, label: labelOf(axis) }, texts: ticks.map(text) };
}

/** How many ticks fit along the bottom. */
export function ticksAcross(width: number): number {
  return Math.max(3, Math.floor(width / 100));
}

/** The size, the margins and the axes of a plot. Labels along the bottom slant if they would collide. */
export function frame(width: number, x: Scale, y: Scale, { height = 230, inset = 6 } = {}): PlotOptions {
  const pixels = ({ texts }: Scale): number => CHARACTER_PIXELS * Math.max(1, ...texts.map((text) => text.length));
  const marginLeft = Math.max(44, 14 + pixels(y));
  const slant = (pixels(x) + 4) * x.texts.length > width - marginLeft;
  const below = slant ? 0.6 * pixels(x) : 0;
  return {
    width,
    height: height + below,
    marginLeft,
    marginRight: 22,
    marginTop: 24,
    marginBottom: 40 + below,
    style: { fontSize: '11px', color: '#3b4456' },
    x: { ...x.options, inset, labelAnchor: 'center', labelArrow: 'none', tickRotate: slant ? -35 : 0 },
    y: {
      ...y.options,
      inset,
      labelAnchor: 'top',
      labelArrow: 'none',
      grid: inset > 0 && (y.options.ticks as number[]),
    },
  };
}
