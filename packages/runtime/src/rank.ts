import {
  type Communicator,
  type Context,
  filesService,
  InputError,
  machineService,
  type Method,
  type Registry,
  RunError,
  serialCommunicator,
} from '@ergode/kernel';
import { deriveRandom } from '@ergode/numerics';
import { buildComponent, locateError } from './experiment/build';
import { refuseChanges } from './experiment/changes';
import { openExperiment } from './experiment/open';
import type { ExperimentPlan } from './experiment/plan';
import { type Experiment, readExperiment } from './experiment/read';
import { identityOf, resolvedExperiment } from './experiment/resolved';
import { DiskFiles } from './files';
import { finiteResults } from './finite-results';
import { Journal, type Position } from './folder/journal';
import { type RunRecord, workDirectoryOf } from './folder/record';
import type { Emit, Job, Outcome } from './job';
import { requireMemory } from './machine';
import { acrossProcesses } from './mpi/hybrid';
import type { PluginSource } from './plugins/on-demand';
import { citationsOf } from './report/citations';
import { checkedHints } from './report/hints';
import { StepLoop } from './step-loop';
import { StoppingRules } from './stopping/rules';
import { VERSION } from './version';
import { Warnings } from './warnings';

export interface Validation {
  readonly method: string;
  /** The estimated peak, on one thread. */
  readonly memoryBytes: number;
  readonly availableBytes: number;
  readonly warnings: readonly string[];
}

/** One thread's part in a run. */
export class Rank {
  private readonly plan: ExperimentPlan & { readonly seed: number };
  private readonly warnings: Warnings;
  /** The files that components open or write by themselves. */
  private readonly served: DiskFiles;

  /** Checks the experiment, and builds nothing. Rank 0 is the one that has `emit`. */
  static async open(job: Job, plugins: readonly PluginSource[], emit?: Emit): Promise<Rank> {
    const experiment = readExperiment(job.source);
    const named = new DiskFiles(job.source.directory, emit !== undefined);
    const { registry, plan } = await openExperiment(experiment, job.source, plugins, named);
    return new Rank(job, registry, experiment, named, plan, emit);
  }

  private constructor(
    private readonly job: Job,
    private readonly registry: Registry,
    private readonly experiment: Experiment,
    /** The files that options name. */
    private readonly named: DiskFiles,
    plan: ExperimentPlan,
    private readonly emit?: Emit,
  ) {
    const { directory, workDirectory = directory } = job.source;
    this.served = new DiskFiles(workDirectory, emit !== undefined);
    this.plan = { ...plan, seed: plan.seed ?? job.drawnSeed };
    this.warnings = new Warnings(emit);
  }

  get parallel(): boolean {
    return Boolean(this.plan.method.component.parallel);
  }

  validate(): Validation {
    const { memoryBytes } = this.build(serialCommunicator, 1);
    const method = this.plan.method.component.name;
    return { method, memoryBytes, availableBytes: this.job.memory, warnings: this.warnings.list() };
  }

  /** `threads` joins those of this process. Gives an outcome on rank 0 only. */
  async run(threads: Communicator): Promise<Outcome | undefined> {
    const { mpi } = this.job;
    const { name, parallel } = this.plan.method.component;
    if (!mpi || mpi.size === 1) return this.runOn(threads, 1);
    if (parallel !== true) {
      this.warnings.add(`The method "${name}" runs in one process, so the other ${mpi.size - 1} stay idle.`);
      return mpi.rank === 0 ? this.runOn(threads, 1) : undefined;
    }
    const communicator = await acrossProcesses(threads, mpi);
    const outcome = await this.runOn(communicator, mpi.size);
    communicator.finish();
    return outcome;
  }

  private async runOn(communicator: Communicator, processes: number): Promise<Outcome | undefined> {
    const { emit, job, plan, warnings } = this;
    if (emit && job.record) {
      refuseChanges(job.record.identity, identityOf(plan, this.named.hashes()), plan.method, this.experiment);
    }
    const { method } = this.build(communicator, processes);
    const journal =
      job.folder === undefined ? undefined : new Journal(job.folder, communicator, this.parallel, warnings, emit);
    try {
      const { state, steps } = this.start(method, journal);
      emit?.({ type: 'ready', seed: plan.seed, cpu: process.cpuUsage() });
      const rules = new StoppingRules(plan.stop ?? {}, method, state, {
        communicator,
        warnings,
        files: this.served,
        experiment: this.experiment,
      });
      const loop = new StepLoop(method, state, steps, {
        communicator,
        emit,
        trace: journal?.trace,
        stopRequest: job.stopRequest,
        deadline: job.startedAt + 1000 * rules.seconds,
        checkpointSeconds: journal ? job.checkpointSeconds : Infinity,
        checkpoint: (taken) => journal?.save(method, { state, steps: taken }),
        meetsTargets: rules.hasTargets ? () => rules.meetsTargets() : undefined,
      });
      const ending = await loop.run();

      const failedWrites: string[] = [];
      try {
        journal?.save(method, { state, steps: loop.steps });
      } catch (error) {
        // A run that has its answer still gives it.
        if (!(error instanceof RunError) || ending === 'time' || ending === 'request') throw error;
        failedWrites.push(error.message);
      }
      const results = rules.resultsAt(ending);
      const answered = Object.keys(results).length > 0;
      const plots = checkedHints(() => (answered && method.plots?.(state, results)) || [], warnings.add);
      if (!emit) return undefined;
      return {
        method: plan.method.component.name,
        seed: plan.seed,
        ending,
        threads: communicator.size,
        results: finiteResults(results, warnings.add),
        warnings: warnings.list(),
        inputs: this.inputs(),
        plots,
        citations: citationsOf([plan.method]),
        checkpoints: journal?.checkpoints.usage,
        failedWrites: [...failedWrites, ...this.served.failedWrites],
      };
    } catch (error) {
      throw locateError(error, plan.method, this.experiment);
    } finally {
      journal?.trace?.close();
    }
  }

  private start(method: Method, journal?: Journal): Position {
    const { emit, plan } = this;
    const { folder, source, record: earlier } = this.job;
    // Hashes are of the files as the run found them.
    const inputs = emit && this.inputs();
    if (!journal || folder === undefined) return { state: method.init(), steps: 0 };
    const record: RunRecord | undefined = inputs && {
      version: earlier?.version ?? VERSION,
      workDirectory: workDirectoryOf(source, folder),
      inputs,
      identity: identityOf(plan, this.named.hashes()),
      experiment: resolvedExperiment(plan, folder),
    };
    return earlier ? journal.resume(method, earlier, record) : journal.begin(method, record);
  }

  /** A resumed run names its inputs as the first did. */
  private inputs(): Record<string, string> {
    const earlier = this.job.record?.inputs;
    const served = this.served.hashes();
    const changed = Object.keys(served).find((file) => (earlier?.[file] ?? served[file]) !== served[file]);
    if (changed !== undefined) {
      throw new InputError('This input file has changed since the run began.', {
        file: changed,
        hint: 'Put the old file back, or start a new run.',
      });
    }
    return { ...(earlier ?? this.named.hashes()), ...served };
  }

  private build(communicator: Communicator, processes: number): { method: Method; memoryBytes: number } {
    const { memory } = this.job;
    const { seed, method: plan } = this.plan;
    const context: Context = {
      communicator,
      seed,
      random: (path) => deriveRandom(seed, path),
      warn: this.warnings.add,
      status: (message) => this.emit?.({ type: 'status', message }),
      service: this.registry.openScope([
        { service: filesService, create: () => this.served },
        { service: machineService, create: () => ({ memory }) },
      ]),
    };
    const method = buildComponent(plan, this.experiment, context) as Method;
    try {
      const memoryBytes = requireMemory((method.memory ?? 0) / processes, communicator.size / processes, memory);
      return { method, memoryBytes };
    } catch (error) {
      throw locateError(error, plan, this.experiment);
    }
  }
}
