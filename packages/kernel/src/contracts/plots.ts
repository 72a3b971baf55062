// Plot hints: plain data from which report.html draws. docs/reports.md has an example of each.

/** A list or a typed array. What is null or not finite leaves a gap. */
export type Numbers = ArrayLike<number | null>;

/** Numbers, or the names of categories. */
export type Positions = ArrayLike<number | string | null>;

export interface Axis {
  readonly label?: string;
  readonly unit?: string;
  /** A log scale, which leaves out what is not positive. */
  readonly log?: boolean;
}

interface Titled {
  readonly title: string;
  /** A sentence on how to read the plot. */
  readonly note?: string;
  /** The heading to put it under. Each type has a default. */
  readonly section?: string;
}

/** A column of the trace. The page reads its numbers from trace.csv. */
export interface TraceHint extends Titled {
  readonly type: 'trace';
  readonly column: string;
  readonly y?: Axis;
  /** The last step that the results leave out. */
  readonly burnIn?: number;
  /** The result that the column scatters about. */
  readonly level?: number | null;
}

export interface Curve {
  readonly label?: string;
  readonly x: Positions;
  readonly y: Numbers;
  /** One standard error. It is a band around a line, and bars on points. */
  readonly error?: Numbers;
  /** The default is a line, whose points are marked if they are few. */
  readonly style?: 'line' | 'points';
}

export interface CurvesHint extends Titled {
  readonly type: 'curves';
  readonly x?: Axis;
  readonly y?: Axis;
  readonly curves: readonly Curve[];
}

export interface HistogramHint extends Titled {
  readonly type: 'histogram';
  readonly x?: Axis;
  readonly y?: Axis;
  /** One more than `heights`. */
  readonly edges: Numbers;
  readonly heights: Numbers;
}

export interface RanksHint extends Titled {
  readonly type: 'ranks';
  /** For each chain, its draws in each of some equal bins of the ranks among all chains. */
  readonly counts: readonly Numbers[];
  /** Their numbers or names. The default is 1, 2, … */
  readonly chains?: Positions;
}

/** Values on a grid. */
export interface HeatMapHint extends Titled {
  readonly type: 'heat-map';
  readonly x?: Axis;
  readonly y?: Axis;
  readonly color?: Axis;
  /** A list of rows. */
  readonly values: readonly Numbers[];
  /** Where the rows and columns lie. Without `rows`, row 0 is at the top, as in a matrix. */
  readonly rows?: Positions;
  readonly columns?: Positions;
}

/** Values at scattered points of a plane, such as those of a mesh. Each colours its Voronoi cell. */
export interface FieldHint extends Titled {
  readonly type: 'field';
  readonly x?: Axis;
  readonly y?: Axis;
  readonly color?: Axis;
  readonly points: { readonly x: Numbers; readonly y: Numbers };
  readonly values: Numbers;
}

export type PlotHint = TraceHint | CurvesHint | HistogramHint | RanksHint | HeatMapHint | FieldHint;
