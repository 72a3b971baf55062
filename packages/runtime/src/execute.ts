import { InputError, type Plugin, type ResultDocument, serialCommunicator } from '@ergode/kernel';
import type { Emit, Job, Order, Outcome } from './job';
import { defaultThreads, machineMemory, peakMemory, requireMemory } from './machine';
import type { Cluster } from './mpi/cluster';
import { Rank } from './rank';
import { superviseThreads, type WorkerSource } from './threads/supervisor';

export interface PluginOptions {
  /** Given as a function, they are loaded only if this thread needs them. */
  readonly plugins: readonly Plugin[] | (() => Promise<readonly Plugin[]>);
  /** The bytes that this process may use. The default is its share of the machine's memory. */
  readonly memory?: number;
}

export interface MachineOptions extends PluginOptions {
  /** It must serve the same plugins. Without it, the run uses this thread alone. */
  readonly worker?: WorkerSource;
  /** In each process. The default is every core. */
  readonly threads?: number;
  /** Ends the run, which then rejects with the signal's reason. A run with a folder first writes a checkpoint. */
  readonly signal?: AbortSignal;
  /** Rank 0 runs or resumes the experiment, and every other process calls `assistRun`. */
  readonly cluster?: Cluster;
}

type Cost = Pick<ResultDocument['usage'], 'cpuSeconds' | 'peakMemoryBytes' | 'mpi'>;

export async function rankInThisThread(job: Job, { plugins }: PluginOptions, emit?: Emit): Promise<Rank> {
  return new Rank(job, typeof plugins === 'function' ? await plugins() : plugins, emit);
}

async function runThreads(
  job: Job,
  threads: number,
  options: MachineOptions,
  emit?: Emit,
): Promise<Outcome | undefined> {
  const { worker, signal } = options;
  // Threads are cut off at once only if they have nothing to save.
  const cutOff = new AbortController();
  let stepping = false;
  const stop = (): void => {
    Atomics.store(job.stopRequest, 0, 1);
    if (!job.mpi && !(stepping && job.folder !== undefined)) cutOff.abort(signal?.reason);
  };
  const watch: Emit = (event) => {
    stepping ||= event.type === 'ready';
    emit?.(event);
  };
  if (signal?.aborted) stop();
  cutOff.signal.throwIfAborted();
  signal?.addEventListener('abort', stop);
  try {
    if (worker === undefined || threads === 1) {
      return await (await rankInThisThread(job, options, emit && watch)).run(serialCommunicator);
    }
    requireMemory(0, threads, job.memory);
    return await superviseThreads(job, { worker, threads, emit: watch, signal: cutOff.signal });
  } finally {
    signal?.removeEventListener('abort', stop);
  }
}

/** This process's part in a run. Only rank 0 has the order and `emit`, and only it gets an outcome. */
async function takePart(
  given: Order | undefined,
  options: MachineOptions,
  emit?: Emit,
): Promise<Cost & { outcome?: Outcome }> {
  const { cluster } = options;
  const { memory = machineMemory() / (cluster?.neighbours ?? 1) } = options;
  const { threads: wanted = defaultThreads(memory, cluster?.neighbours) } = options;
  if (!Number.isInteger(wanted) || wanted < 1) throw new InputError('The number of threads must be 1 or more.');
  const gather = <T>(value: T): T[] => cluster?.gather(value) ?? [value];
  const offers = gather({ order: given, threads: wanted });

  const traffic = new Float64Array(new SharedArrayBuffer(24));
  const job: Job = {
    ...(offers[0].order as Order),
    memory,
    stopRequest: new Int32Array(new SharedArrayBuffer(4)),
    mpi: cluster && { rank: cluster.rank, size: cluster.size, library: cluster.library, traffic },
  };
  const outcome = await runThreads(job, Math.min(...offers.map(({ threads }) => threads)), options, emit);

  const { user, system } = process.cpuUsage();
  const costs = gather({ seconds: (user + system) / 1e6, bytes: peakMemory() });
  const [calls, bytes, seconds] = traffic;
  return {
    outcome,
    cpuSeconds: costs.reduce((total, cost) => total + cost.seconds, 0),
    peakMemoryBytes: Math.max(...costs.map((cost) => cost.bytes)),
    ...(cluster && { mpi: { ranks: cluster.size, calls, bytes, seconds } }),
  };
}

/** Carries out an order, on every process of the cluster if there is one. */
export async function execute(order: Order, options: MachineOptions, emit: Emit): Promise<Cost & { outcome: Outcome }> {
  const { outcome, ...cost } = await takePart(order, options, emit);
  return { outcome: outcome as Outcome, ...cost };
}

/** What every process but rank 0 does: it takes rank 0's order, and works on its share. */
export async function assistRun(options: MachineOptions & { readonly cluster: Cluster }): Promise<void> {
  await takePart(undefined, options);
}
