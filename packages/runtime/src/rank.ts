import {
  type Communicator,
  type Context,
  filesService,
  machineService,
  type Method,
  type Plugin,
  Registry,
  serialCommunicator,
} from '@ergode/kernel';
import { deriveRandom } from '@ergode/numerics';
import { buildComponent, locateError } from './experiment/build';
import { type Plan, planExperiment } from './experiment/plan';
import { type Experiment, readExperiment } from './experiment/read';
import { resolvedExperiment } from './experiment/resolved';
import { DiskFiles } from './files';
import { finiteResults } from './finite-results';
import type { Emit, Job, Outcome } from './job';
import { requireMemory } from './machine';
import { stepToEnd } from './step-loop';
import { TraceText } from './trace';

export interface Validation {
  readonly method: string;
  /** The estimated peak, on one thread. */
  readonly memoryBytes: number;
  readonly availableBytes: number;
  readonly warnings: readonly string[];
}

/** One thread's part in a run. Constructing it checks the experiment, and builds nothing. */
export class Rank {
  private readonly registry: Registry;
  private readonly experiment: Experiment;
  private readonly files: DiskFiles;
  private readonly plan: Plan;
  private readonly seed: number;
  private readonly warnings = new Set<string>();

  /** Rank 0 is the one that has `emit`. */
  constructor(
    private readonly job: Job,
    plugins: readonly Plugin[],
    private readonly emit?: Emit,
  ) {
    this.registry = new Registry(plugins);
    this.experiment = readExperiment(job.source);
    this.files = new DiskFiles(job.source.directory, emit !== undefined);
    const { seed, method } = planExperiment(this.experiment, this.registry, this.files);
    this.seed = seed ?? job.drawnSeed;
    this.plan = method;
  }

  get parallel(): boolean {
    return this.plan.component.parallel ?? false;
  }

  validate(): Validation {
    const { memoryBytes } = this.build(serialCommunicator);
    const { component } = this.plan;
    return { method: component.name, memoryBytes, availableBytes: this.job.memory, warnings: [...this.warnings] };
  }

  /** Gives an outcome on rank 0 only. */
  async run(communicator: Communicator, signal?: AbortSignal): Promise<Outcome | undefined> {
    const { emit, seed, plan, files } = this;
    const { folder } = this.job;
    const { method } = this.build(communicator);
    try {
      const state = method.init();
      if (emit) {
        files.hashes();
        const resolved = folder && resolvedExperiment(plan, seed, folder);
        emit({ type: 'ready', seed, resolved, cpu: process.cpuUsage() });
      }
      await stepToEnd(method, state, { emit, signal, trace: emit && folder ? new TraceText() : undefined });
      const results = method.result(state);
      if (!emit) return undefined;
      return {
        method: plan.component.name,
        seed,
        threads: communicator.size,
        results: finiteResults(results, this.warn),
        warnings: [...this.warnings],
        inputs: files.hashes(),
        failedWrites: files.failedWrites,
      };
    } catch (error) {
      throw locateError(error, plan, this.experiment);
    }
  }

  private readonly warn = (message: string): void => {
    if (!this.emit || this.warnings.has(message)) return;
    this.warnings.add(message);
    this.emit({ type: 'warning', message });
  };

  private build(communicator: Communicator): { method: Method; memoryBytes: number } {
    const { memory } = this.job;
    const context: Context = {
      communicator,
      seed: this.seed,
      random: (path) => deriveRandom(this.seed, path),
      warn: this.warn,
      status: (message) => this.emit?.({ type: 'status', message }),
      service: this.registry.openScope([
        { service: filesService, create: () => this.files },
        { service: machineService, create: () => ({ memory }) },
      ]),
    };
    const method = buildComponent(this.plan, this.experiment, context) as Method;
    try {
      return { method, memoryBytes: requireMemory(method.memory ?? 0, communicator.size, memory) };
    } catch (error) {
      throw locateError(error, this.plan, this.experiment);
    }
  }
}
