import type { ResultDocument, SweepDocument } from './results';

/** A trace in bins of consecutive steps. A bin with no finite value has nulls. */
export interface ThinnedTrace {
  readonly rows: number;
  readonly rowsPerBin: number;
  /** The first and the last step of each bin. */
  readonly firstSteps: readonly number[];
  readonly lastSteps: readonly number[];
  readonly columns: readonly ThinnedColumn[];
  /** The columns that there was no room for. */
  readonly columnsLeftOut: number;
  /** Another program has changed the file, and the rows that could not be read are left out. */
  readonly altered: boolean;
}

export interface ThinnedColumn {
  readonly name: string;
  readonly low: readonly (number | null)[];
  readonly mean: readonly (number | null)[];
  readonly high: readonly (number | null)[];
}

/** All that a report shows of a folder. */
export interface StoredRun {
  /** The folder's own name, without its path. */
  readonly name: string;
  readonly status: 'finished' | 'failed' | 'unfinished';
  readonly failure?: string;
  /** An unfinished run may have no results, and has no `usage` unless it stopped in good order. */
  readonly document: WithoutUsage<ResultDocument> | WithoutUsage<SweepDocument>;
  readonly experiment: string;
  readonly trace?: ThinnedTrace;
  /** For a sweep: the relative address of each point's page, by the point's number, where there is one. */
  readonly pages?: Readonly<Record<number, string>>;
}

type WithoutUsage<Document extends { usage: object }> = Omit<Document, 'usage'> & Partial<Pick<Document, 'usage'>>;
