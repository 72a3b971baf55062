import { elementNames, indicesOf, sizeOf } from '@ergode/chains';
import { csvField } from '@ergode/formats';
import type { Tally, Variable } from '@ergode/kernel';
import { MOVE_COLUMNS } from './draws';

export interface StanRun {
  /** From 1. */
  readonly id: number;
  readonly seed: number;
  readonly draws: number;
  readonly warmup: number;
  readonly thin: number;
  readonly tally?: Tally;
}

export interface StanColumn {
  readonly name: string;
  /** In a row of draws. */
  readonly place: number;
}

/** The shortest text that gives the same double back, in R and Python too. */
export function numberText(value: number): string {
  return Number.isFinite(value) ? `${value}` : `${value}`.replace('Infinity', 'Inf');
}

export function tableHeader(variables: readonly Variable[]): string {
  return `${['.chain', '.iteration', ...elementNames(variables)].map((name) => csvField(name, { alwaysQuoted: true })).join(',')}\n`;
}

/** Stan writes `a.1.2`, and lets the first index run fastest. */
export function stanColumns(variables: readonly Variable[]): StanColumn[] {
  let offset = 0;
  return variables.flatMap((variable) => {
    const { name, shape } = variable;
    const start = offset;
    offset += sizeOf(variable);
    return Array.from({ length: sizeOf(variable) }, (_, k) => {
      const indices = indicesOf({ name, shape: shape.toReversed() }, k).reverse();
      const place = indices.reduce((flat, index, axis) => flat * shape[axis] + index - 1, 0);
      return { name: [name, ...indices].join('.'), place: start + place };
    });
  });
}

function comments(lines: readonly string[]): string {
  return lines.map((line) => `# ${line}\n`).join('');
}

/** Readers of Stan's files insist on these comments, and on NUTS's columns, whatever the sampler was. */
export function stanHeader(columns: readonly StanColumn[], { id, seed, draws, warmup, thin, tally }: StanRun): string {
  const settings = {
    stan_version_major: 2,
    stan_version_minor: 21,
    stan_version_patch: 0,
    model: 'ergode',
    method: 'sample',
    // Stan counts iterations before thinning.
    num_samples: draws * thin,
    num_warmup: warmup,
    save_warmup: 0,
    thin,
    algorithm: 'hmc',
    engine: 'nuts',
    max_depth: 10,
    metric: 'diag_e',
    id,
    seed,
  };
  const names = columns.map(({ name }) => csvField(name));
  return (
    comments(Object.entries(settings).map(([key, value]) => `${key} = ${value}`)) +
    `${[...MOVE_COLUMNS, ...names].join(',')}\n` +
    comments([
      'Adaptation terminated',
      `Step size = ${numberText(tally?.stepSize ?? 0)}`,
      'Diagonal elements of inverse mass matrix:',
      (tally?.variances ?? [0]).map(numberText).join(', '),
    ])
  );
}

/** The times are 0, so that one seed always gives the same file. */
export const STAN_FOOTER = comments([
  '',
  ' Elapsed Time: 0 seconds (Warm-up)',
  '               0 seconds (Sampling)',
  '               0 seconds (Total)',
  '',
]);
