import type { Context, RealSpace, Results, Tally, Value } from '@ergode/kernel';

/** Below this E-BFMI, the energy moves too slowly to reach the tails. */
const LEAST_ENERGY_FRACTION = 0.3;
/** A box this wide puts a random start far from any likely answer. */
const HUGE_WIDTH = 1e6;

/** What one chain has to say at the end. */
export interface ChainReport {
  /** One for each sampler. */
  readonly tallies: readonly Tally[];
  /** Its final point, as text. */
  readonly end: string;
  /** All of its draws are the same. */
  readonly stuck: boolean;
}

type Count = 'moves' | 'acceptance' | 'divergences' | 'saturated' | 'invalid' | 'gradients';

function total(tallies: readonly Tally[], count: Count): number {
  return tallies.reduce((sum, tally) => sum + tally[count], 0);
}

function chainList(reports: readonly ChainReport[], chosen: (report: ChainReport) => boolean): string | undefined {
  const numbers = reports.flatMap((report, chain) => (chosen(report) ? [chain + 1] : []));
  if (numbers.length === 0) return undefined;
  if (numbers.length > 1 && numbers.length === reports.length) return 'every chain';
  const more = numbers.length > 8 ? ` and ${numbers.length - 8} more` : '';
  return `chain${numbers.length > 1 ? 's' : ''} ${numbers.slice(0, 8).join(', ')}${more}`;
}

/** A composition gives lists over its samplers, as they are written. */
export function samplerResults(reports: readonly ChainReport[], names: readonly string[], composed: boolean): Results {
  const bySampler = names.map((_, sampler) => reports.map(({ tallies }) => tallies[sampler]));
  const each = (value: (tallies: Tally[]) => Value): Value => (composed ? bySampler.map(value) : value(bySampler[0]));
  const all = bySampler.flat();
  const table = composed ? 'samplers' : undefined;
  const acceptance = each((own) => (total(own, 'moves') > 0 ? total(own, 'acceptance') / total(own, 'moves') : null));
  const hamiltonian = all.some(({ stepSize }) => stepSize !== undefined);
  return {
    ...(composed && { samplers: { value: names, detail: true, table } }),
    acceptance: { value: acceptance, detail: true, table },
    ...(hamiltonian && {
      stepSize: { value: each((own) => own.map(({ stepSize }) => stepSize ?? null)), detail: true },
    }),
    divergences: { value: total(all, 'divergences'), detail: true },
    gradientEvaluations: { value: total(all, 'gradients'), detail: true },
    distinctChains: { value: new Set(reports.map(({ end }) => end)).size, detail: true },
  };
}

export function warnOfSampler(
  reports: readonly ChainReport[],
  space: RealSpace | undefined,
  warn: Context['warn'],
): void {
  const all = reports.flatMap(({ tallies }) => tallies);
  const share = (count: Count): string | undefined => {
    const samplers = new Set(
      reports.flatMap(({ tallies }) => [...tallies.keys()].filter((i) => tallies[i][count] > 0)),
    );
    const moves = reports.flatMap(({ tallies }) => tallies.filter((_, i) => samplers.has(i)));
    return samplers.size > 0 ? `${total(all, count)} of ${total(moves, 'moves')}` : undefined;
  };
  const [divergent, saturated, invalid] = [share('divergences'), share('saturated'), total(all, 'invalid')];
  const slow = chainList(reports, ({ tallies }) =>
    tallies.some(({ energyFraction = 1 }) => energyFraction < LEAST_ENERGY_FRACTION),
  );
  const stuck = chainList(reports, (report) => report.stuck);
  const huge = space?.lower.some(
    (lower, i) => space.upper[i] - lower > HUGE_WIDTH && space.upper[i] - lower < Infinity,
  );
  const lasting = [
    divergent &&
      `${divergent} transitions after warm-up were divergent, so the draws may miss part of the distribution. ` +
        'Raise targetAcceptance towards 0.99, or lower stepSize. If they remain, write a hierarchical model in ' +
        'non-centred form, and check that each parameter has the bounds of its support.',
    saturated &&
      `${saturated} trees after warm-up hit maxDepth, which makes sampling slow. ` +
        'Raise maxDepth, try "metric: dense", or check that the priors make the distribution proper.',
    invalid > 0 &&
      `The density was NaN at ${invalid} proposals after warm-up, which were rejected. ` +
        'Look for a log or a root of a negative number, and give the parameters bounds that rule it out.',
    slow &&
      `The energy mixes slowly in ${slow} (E-BFMI below ${LEAST_ENERGY_FRACTION}), so the tails may be missed. ` +
        'Reparameterise the model, or tighten its priors.',
  ];
  for (const warning of lasting) if (warning) warn(warning, { lasting: true });
  if (stuck) {
    warn(
      `The sampler has not moved after warm-up in ${stuck}, so those draws say nothing about the distribution. ` +
        (huge
          ? 'A huge bound puts the random start far out: remove it, or give "init".'
          : 'Use a smaller step or a longer warm-up, or give "init" a likely point.'),
    );
  }
}
