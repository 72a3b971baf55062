import type { PlotHint, ThinnedColumn, TraceHint } from '@ergode/kernel';

/** A trace with its numbers. Without `low` and `high`, each bin is one step. */
export interface TraceFigure
  extends TraceHint, Pick<ThinnedColumn, 'mean'>, Partial<Pick<ThinnedColumn, 'low' | 'high'>> {
  readonly steps: readonly number[];
}

/** What the page hands to its script for one plot. */
export type Figure = Exclude<PlotHint, TraceHint> | TraceFigure;

/** At most `most` items, evenly spread, with the first and the last. */
export function spread<T>(items: readonly T[], most: number): readonly T[] {
  if (items.length <= most) return items;
  return Array.from({ length: most }, (_, k) => items[Math.round((k * (items.length - 1)) / (most - 1))]);
}
