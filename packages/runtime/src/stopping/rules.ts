import { type Communicator, InputError, type Method, type PlainData, type Results } from '@ergode/kernel';
import { gatherLists } from '@ergode/numerics';
import type { Experiment } from '../experiment/read';
import type { DiskFiles } from '../files';
import type { Ending } from '../job';
import type { Warnings } from '../warnings';
import { secondsOf, type StopOptions } from './options';
import { shortfall } from './targets';

interface Surroundings {
  readonly communicator: Communicator;
  readonly warnings: Warnings;
  readonly files: DiskFiles;
  readonly experiment: Experiment;
}

/** An experiment's `stop`, applied to one run. Every rank makes the same calls, and rank 0's results decide. */
export class StoppingRules {
  readonly seconds: number;
  readonly hasTargets: boolean;

  constructor(
    private readonly options: StopOptions,
    private readonly method: Method,
    private readonly state: PlainData,
    private readonly run: Surroundings,
  ) {
    this.seconds = secondsOf(options.time ?? Infinity);
    this.hasTargets = options.error !== undefined || options.ess !== undefined;
  }

  /** A short run understates its errors, so a result that warns of doubts does not count. */
  meetsTargets(): boolean {
    const { communicator, warnings, files, experiment } = this.run;
    if (!this.canStop()) return false;
    let results: Results = {};
    const doubts = warnings.doubtsOf(() => (results = files.withoutWrites(() => this.method.result(this.state))));
    try {
      const own = communicator.rank === 0 ? [!shortfall(results, this.options) && doubts.length === 0] : [];
      return gatherLists(communicator, own)[0];
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      throw experiment.refusal(['stop', error.location.option ?? ''], error.message, error.location.hint);
    }
  }

  resultsAt(ending: Ending): Results {
    const { method, state } = this;
    const { communicator, warnings } = this.run;
    if (ending === 'request') return {};
    const { step, total } = method.progress(state);
    if (ending === 'time') {
      const ready = this.canStop();
      const what = ready ? 'The results are those so far.' : 'It has no results yet.';
      warnings.add(`The time limit stopped the run at step ${step}${total ? ` of ${total}` : ''}. ${what}`);
      return ready ? method.result(state) : {};
    }
    const results = method.result(state);
    try {
      const missed = communicator.rank === 0 && shortfall(results, this.options);
      if (missed) warnings.add(`The run took all of its ${step} steps without meeting its stopping rule: ${missed}.`);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      warnings.add(`The stopping rule does not apply. ${error.message}`);
    }
    return results;
  }

  private canStop(): boolean {
    const { method, state } = this;
    const own = method.canStop?.(state) ?? method.runningEstimate?.(state) !== undefined;
    return gatherLists(this.run.communicator, [own])[0];
  }
}
