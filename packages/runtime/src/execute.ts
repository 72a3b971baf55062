import { InputError, type ResultDocument, serialCommunicator } from '@ergode/kernel';
import type { Emit, Job, Order, Outcome } from './job';
import { defaultThreads, machineMemory, peakMemory, requireMemory } from './machine';
import type { Cluster } from './mpi/cluster';
import type { PluginSource } from './plugins/on-demand';
import { Rank } from './rank';
import { type Supervision, superviseThreads, type WorkerSource } from './threads/supervisor';

export interface PluginOptions {
  /** Those that every experiment may use. */
  readonly plugins: readonly PluginSource[];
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

/** With `release`, even a run on one thread goes to a worker. */
export type ThreadOptions = MachineOptions & Pick<Supervision, 'release'>;

type Cost = Pick<ResultDocument['usage'], 'cpuSeconds' | 'peakMemoryBytes' | 'mpi'>;

async function runThreads(
  job: Job,
  threads: number,
  options: ThreadOptions,
  emit?: Emit,
): Promise<Outcome | undefined> {
  const { worker, signal, release } = options;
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
    if (worker === undefined || (threads === 1 && !release)) {
      return await (await Rank.open(job, options.plugins, emit && watch)).run(serialCommunicator);
    }
    requireMemory(0, threads, job.memory);
    return await superviseThreads(job, { worker, threads, emit: watch, signal: cutOff.signal, release });
  } finally {
    signal?.removeEventListener('abort', stop);
  }
}

/** What the processes settle before they work: rank 0's order, and how many threads each uses. */
export interface Meeting<Given> {
  readonly order: Given;
  readonly threads: number;
  /** The bytes that this process may use. */
  readonly memory: number;
}

/** Gives the value of every process, of which there may be one. */
export function gather<T>({ cluster }: MachineOptions, value: T): T[] {
  return cluster?.gather(value) ?? [value];
}

/** Every process calls it together. Only rank 0 gives an order. */
export function meet<Given>(given: Given | undefined, options: MachineOptions): Meeting<Given> {
  const { cluster } = options;
  const { memory = cluster?.share.memory ?? machineMemory() } = options;
  const { threads: wanted = defaultThreads(memory, cluster?.share.cores) } = options;
  if (!Number.isInteger(wanted) || wanted < 1) throw new InputError('The number of threads must be 1 or more.');
  const offers = gather(options, { order: given, threads: wanted });
  return { order: offers[0].order as Given, threads: Math.min(...offers.map(({ threads }) => threads)), memory };
}

/** Every process calls it together, at the end. */
export function totalCost(options: MachineOptions): Omit<Cost, 'mpi'> {
  const { user, system } = process.cpuUsage();
  const costs = gather(options, { seconds: (user + system) / 1e6, bytes: peakMemory() });
  return {
    cpuSeconds: costs.reduce((total, cost) => total + cost.seconds, 0),
    peakMemoryBytes: Math.max(...costs.map((cost) => cost.bytes)),
  };
}

/** This process's part in a run. Only rank 0 has `emit`, and only it gets an outcome. */
export async function takePart(
  { order, threads, memory }: Meeting<Order>,
  options: ThreadOptions,
  emit?: Emit,
): Promise<Cost & { outcome?: Outcome }> {
  const { cluster } = options;
  const traffic = new Float64Array(new SharedArrayBuffer(24));
  const job: Job = {
    ...order,
    memory,
    stopRequest: new Int32Array(new SharedArrayBuffer(4)),
    mpi: cluster && { rank: cluster.rank, size: cluster.size, library: cluster.library, traffic },
  };
  const outcome = await runThreads(job, threads, options, emit);
  const [calls, bytes, seconds] = traffic;
  return { outcome, ...totalCost(options), ...(cluster && { mpi: { ranks: cluster.size, calls, bytes, seconds } }) };
}

/** Carries out an order, on every process of the cluster if there is one. */
export async function execute(order: Order, options: ThreadOptions, emit: Emit): Promise<Cost & { outcome: Outcome }> {
  const { outcome, ...cost } = await takePart(meet(order, options), options, emit);
  return { outcome: outcome as Outcome, ...cost };
}
