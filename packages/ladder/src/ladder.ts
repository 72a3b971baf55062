import { type Context, InputError, type Method, type PlainData, type Results } from '@ergode/kernel';
import { type LadderOption, resolveLadder, type Varied } from './options';
import { ladderResults } from './results';

/** One option changed, for one rung. */
export type Rung = Partial<Record<Varied, number>>;

/** The running rung's own state, with the ladder's beside it. */
interface LadderState {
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
        warn: (message) => context.warn(`At ${varied} ${values[index]}: ${message}`),
      },
    );
  const memories = values.map((value, index) => {
    try {
      return buildRung(index).memory ?? 0;
    } catch (error) {
      if (!(error instanceof InputError) || error.location.option !== varied) throw error;
      throw new InputError(error.message, { option: `ladder.${varied}`, hint: `Take ${value} out of the ladder.` });
    }
  });

  // Only the running rung is held, so that the earlier ones' tables can be freed.
  let running = { index: -1 } as { index: number; method: Method };
  const rungOf = ({ ladder: { finished } }: LadderState): Method => {
    if (running.index !== finished.length) running = { index: finished.length, method: buildRung(finished.length) };
    return running.method;
  };
  const climb = (state: LadderState): void => {
    const { ladder: own } = state;
    const method = rungOf(state);
    own.steps += method.progress(state).step;
    own.finished.push(method.result(state));
    Object.assign(state, rungOf(state).init());
  };

  const method: Method<LadderState> = {
    memory: Math.max(...memories),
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
    result: (state) =>
      ladderResults(ladder, [...state.ladder.finished, rungOf(state).result(state)], names, context.warn),
  };
  return method as Method<PlainData>;
}
