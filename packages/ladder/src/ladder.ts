import { type Context, InputError, type Method, type PlainData, type Results } from '@ergode/kernel';
import { type LadderOption, resolveLadder, type Varied } from './options';
import { afterEarlierRungs, extrapolationPlots } from './plots';
import { ladderResults, pointsOf } from './results';

/** One option changed, for one rung. */
export type Rung = Partial<Record<Varied, number>>;

/** The running rung's own state, with the ladder's beside it. */
interface LadderState {
  /** The points of the rungs that are over, and the steps that they took. */
  ladder: { finished: Results[]; steps: number };
}

/**
 * The method that `build` gives, or with a ladder, one that runs it for each value in turn on streams of its own and
 * extrapolates the results called `names`. `build` must be quick, as `create` is.
 */
export function withLadder(
  option: LadderOption | undefined,
  context: Context,
  names: readonly string[],
  build: (rung: Rung, context: Context) => Method,
): Method {
  if (!option) return build({}, context);
  const ladder = resolveLadder(option);
  const { varied, values } = ladder;
  const buildRung = (index: number): Method =>
    build(
      { [varied]: values[index] },
      {
        ...context,
        random: (path) => context.random(`rung/${index}/${path}`),
        warn: (message, options) => context.warn(`At ${varied} ${values[index]}: ${message}`, options),
      },
    );
  // Building may communicate, which `progress` must not, so every rung is built now.
  const rungs: (Method | undefined)[] = values.map((value, index) => {
    try {
      return buildRung(index);
    } catch (error) {
      if (!(error instanceof InputError) || error.location.option !== varied) throw error;
      throw new InputError(error.message, { option: `ladder.${varied}`, hint: `Take ${value} out of the ladder.` });
    }
  });

  const rungOf = ({ ladder: { finished } }: LadderState): Method =>
    (rungs[finished.length] ??= buildRung(finished.length));
  const climb = (state: LadderState): void => {
    const { ladder: own } = state;
    const method = rungOf(state);
    own.steps += method.progress(state).step;
    // Dropping a rung frees its tables.
    rungs[own.finished.length] = undefined;
    own.finished.push(pointsOf(method.result(state), names));
    Object.assign(state, rungOf(state).init());
  };

  const method: Method<LadderState> = {
    memory: Math.max(...rungs.map((rung) => rung?.memory ?? 0)),
    init() {
      const state: LadderState = { ladder: { finished: [], steps: 0 } };
      return Object.assign(state, rungOf(state).init());
    },
    step(state) {
      if (rungOf(state).progress(state).done) climb(state);
      return { ...rungOf(state).step(state), rung: values[state.ladder.finished.length] };
    },
    progress(state) {
      const { finished, steps } = state.ladder;
      const { done, step, total } = rungOf(state).progress(state);
      const left = values.length - finished.length;
      return { done: done && left === 1, step: steps + step, total: total && steps + left * total };
    },
    runningEstimate: (state) => rungOf(state).runningEstimate?.(state),
    canStop(state) {
      if (state.ladder.finished.length < values.length - 1) return false;
      const finest = rungOf(state);
      return finest.canStop?.(state) ?? finest.runningEstimate?.(state) !== undefined;
    },
    result: (state) =>
      ladderResults(ladder, [...state.ladder.finished, rungOf(state).result(state)], names, context.warn),
    plots: (state, results) => [
      ...afterEarlierRungs(rungOf(state).plots?.(state, results) ?? [], state.ladder.steps),
      ...extrapolationPlots(ladder, results, names),
    ],
  };
  return method as Method<PlainData>;
}
