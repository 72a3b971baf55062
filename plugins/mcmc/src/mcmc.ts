import { elementNames, totalSize, withinOption } from '@ergode/chains';
import { type Draws, drawsPlots, MOVE_COLUMNS, saveDraws, summariseDraws, summaryMemory } from '@ergode/draws';
import {
  type Chain,
  type Context,
  defineMethod,
  InputError,
  type Method,
  type PlotHint,
  type Progress,
  type Results,
  type TraceRow,
  type Transition,
} from '@ergode/kernel';
import { gatherLists, Shards } from '@ergode/numerics';
import { type ChainReport, samplerResults, warnOfSampler } from './findings';
import { type McmcOptions, mcmcOptions } from './options';
import { findStarts } from './starts';
import {
  coupledStreams,
  independentStreams,
  permutationStreams,
  type SharedStream,
  type Streams,
  type Walker,
} from './streams';

/** The trace follows this many reported values of the first chain. */
const TRACED = 4;
/** A stopping rule waits for this many draws. */
const LEAST_DRAWS = 20;

interface ChainShard {
  readonly walker: Walker;
  /** A row of reported values for each draw. */
  draws: Float64Array;
  /** A row of `MOVE_COLUMNS` for each draw made while there was an `output`. The others are NaN, or absent. */
  moves: Float64Array;
}

interface State {
  /** One for each iteration of warm-up, then one for each draw. */
  steps: number;
  readonly shared: SharedStream;
  readonly shards: Record<number, ChainShard>;
}

function bindSampler({ target, sampler, warmup }: McmcOptions): Transition {
  const transition = withinOption('sampler', () => sampler.bind(target, { warmup }));
  const moved = new Set(transition.coordinates);
  let first = 0;
  for (const parameter of target.parameters) {
    if (!moved.has(first) && totalSize([parameter]) > 0) {
      throw new InputError(`No step of the sampler updates the parameter "${parameter.name}".`, {
        option: 'sampler',
        hint: 'Add it to the "on" list of a step, or give it a step of its own in a cycle.',
      });
    }
    first += totalSize([parameter]);
  }
  return transition;
}

function streamsOf({ streams, shifts, warmup }: McmcOptions, transition: Transition, context: Context): Streams {
  if (shifts && streams !== 'permutation') {
    throw new InputError('Fixed shifts need "streams: permutation".', { option: 'shifts' });
  }
  if (shifts) {
    context.warn(
      'With fixed shifts the chains may not be ergodic, so the means can be biased by more than their errors. ' +
        'Compare them with a run that has random shifts.',
    );
  }
  if (streams === 'permutation') return permutationStreams(transition, warmup, shifts);
  if (streams === 'independent') return independentStreams(transition);
  context.warn(
    'The chains are coupled: they share their random numbers and may merge into one, so R-hat, ESS and the error ' +
      'bars cannot be trusted. "streams: permutation" shares numbers without that.',
  );
  return coupledStreams(transition);
}

function lengthened(array: Float64Array, length: number): Float64Array {
  if (array.length >= length) return array;
  const longer = new Float64Array(length).fill(NaN);
  longer.set(array);
  return longer;
}

/** Each chain is a shard. Steps do not communicate, so no thread waits for another's long trajectory. */
class Mcmc implements Method<State> {
  readonly memory: number;
  private readonly transition: Transition;
  private readonly streams: Streams;
  private readonly starts: Float64Array[];
  private readonly shards: Shards;
  private readonly row: Float64Array;
  private readonly traced: string[];
  private readonly trace: Record<string, number> = { warmup: 1, acceptance: 0, stepSize: 0, divergent: 0 };

  constructor(
    private readonly options: McmcOptions,
    private readonly context: Context,
  ) {
    const { target, chains, draws, init, output } = options;
    this.transition = bindSampler(options);
    this.streams = streamsOf(options, this.transition, context);
    const { usesGradient = false, memory = 0 } = this.transition;
    this.starts = findStarts(target, init, { chains, usesGradient }, (chain) => context.random(`start/${chain}`));
    this.shards = new Shards(context.communicator, chains);
    this.row = new Float64Array(totalSize(target.reported));
    this.traced = elementNames(target.reported)
      .slice(0, TRACED)
      .map((name) => `draw.${name}`);
    const stored = 8 * draws * (this.row.length + (output ? MOVE_COLUMNS.length : 0));
    const working = summaryMemory(this.row.length, chains, draws) + (target.memory ?? 0);
    this.memory = chains * (stored + memory) + context.communicator.size * working;
  }

  init(): State {
    const { context, streams, starts } = this;
    return {
      steps: 0,
      shared: { random: context.random('shared').state, updates: 0 },
      shards: this.shards.own((chain) => ({
        walker: streams.start(starts[chain].slice(), context.random(`chain/${chain}`)),
        draws: new Float64Array(0),
        moves: new Float64Array(0),
      })),
    };
  }

  step(state: State): TraceRow {
    const { first, end } = this.shards;
    const draw = state.steps++ - this.options.warmup;
    const iterations = draw < 0 ? 1 : this.options.thin;
    for (let iteration = 0; iteration < iterations; iteration++) {
      const shared = this.streams.iteration(state.shared);
      for (let shard = first; shard < end; shard++) {
        const { walker } = state.shards[shard];
        walker.chain.last.leapfrogSteps = walker.chain.last.divergent = 0;
        shared.move(walker);
        walker.chain.iteration++;
      }
    }
    if (draw >= 0) for (let shard = first; shard < end; shard++) this.keep(state.shards[shard], draw);
    if (first === 0) this.updateTrace(state.shards[0].walker.chain, draw < 0);
    return this.trace;
  }

  progress({ steps }: State): Progress {
    const total = this.options.warmup + this.options.draws;
    return { done: steps >= total, step: steps, total };
  }

  canStop({ steps }: State): boolean {
    return steps - this.options.warmup >= LEAST_DRAWS;
  }

  result(state: State): Results {
    const { context, options, shards, transition } = this;
    const { target, warmup, thin, output } = options;
    const draws = this.drawsOf(state);
    const { length } = draws;
    const own = Object.values(state.shards).map((shard) => this.reportOf(shard, length));
    const reports = gatherLists(context.communicator, own);
    warnOfSampler(reports, target.space.type === 'real' ? target.space : undefined, context.warn);
    if (output) {
      const moves = shards.own((shard) => lengthened(state.shards[shard].moves, length * MOVE_COLUMNS.length));
      const tallies = reports.map((each) => each.tallies.find(({ stepSize }) => stepSize) ?? each.tallies[0]);
      saveDraws(draws, { moves, warmup, thin, tallies }, output, context);
    }
    const composed = transition.names.length > 1;
    return { ...summariseDraws(draws, options, context), ...samplerResults(reports, transition.names, composed) };
  }

  plots(state: State, results: Results): PlotHint[] {
    const { target, warmup: burnIn } = this.options;
    const names = elementNames(target.reported);
    const traces = this.traced.map((column, k): PlotHint => ({
      type: 'trace',
      title: `${names[k]}, chain 1`,
      column,
      burnIn,
    }));
    const stepSize: PlotHint = { type: 'trace', title: 'stepSize', column: 'stepSize', y: { log: true }, burnIn };
    const tuned = results.stepSize === undefined ? [] : [stepSize];
    return [...traces, ...tuned, ...drawsPlots(this.drawsOf(state), results, this.context.communicator)];
  }

  private drawsOf({ steps, shards }: State): Draws {
    const { target, chains, warmup } = this.options;
    const own = this.shards.own((chain) => shards[chain].draws);
    return { variables: target.reported, chains, length: steps - warmup, own };
  }

  private keep(shard: ChainShard, draw: number): void {
    const { row } = this;
    const { target, draws, output } = this.options;
    const { x, last } = shard.walker.chain;
    // Room grows with the run, which keeps early checkpoints small.
    const room = Math.min(draws, Math.ceil(1.5 * draw) + 1000);
    if (shard.draws.length <= draw * row.length) shard.draws = lengthened(shard.draws, room * row.length);
    target.report(x, row);
    shard.draws.set(row, draw * row.length);
    if (!output) return;
    const width = MOVE_COLUMNS.length;
    if (shard.moves.length <= draw * width) shard.moves = lengthened(shard.moves, room * width);
    const { acceptance, stepSize, treeDepth, leapfrogSteps, divergent, energy } = last;
    const move = [target.logDensity(x), acceptance, stepSize, treeDepth, leapfrogSteps, divergent, energy];
    shard.moves.set(move, draw * width);
  }

  private updateTrace({ x, last }: Chain, warming: boolean): void {
    const { trace, row } = this;
    trace.warmup = Number(warming);
    trace.acceptance = last.acceptance;
    trace.stepSize = last.stepSize;
    trace.divergent = last.divergent;
    this.options.target.report(x, row);
    this.traced.forEach((name, i) => (trace[name] = row[i]));
  }

  private reportOf({ walker, draws }: ChainShard, length: number): ChainReport {
    const width = this.row.length;
    const stuck = length > 1 && draws.subarray(0, length * width).every((value, at) => value === draws[at % width]);
    return { tallies: this.streams.tallies(walker), end: walker.chain.x.join(), stuck };
  }
}

export const mcmc = defineMethod({
  name: 'mcmc',
  summary: 'Markov chain Monte Carlo: draws from a target, with their summary and diagnostics',
  parallel: true,
  options: mcmcOptions,
  adjustable: () => ['draws', 'estimators', 'errors', 'output'],
  create: (options, context) => new Mcmc(options, context),
});
