import { setMaxListeners } from 'node:events';
import type { MachineOptions } from '../execute';
import type { Order } from '../job';
import { WorkerPool } from '../threads/pool';
import { type PointEnd, runPoint, type Task } from './run-point';

/** That a point has taken `setupMilliseconds` to reach its first step, or that it has ended. */
export type News =
  { readonly number: number; readonly setupMilliseconds: number } | { readonly number: number; readonly end: PointEnd };

/** Runs the points of one process, up to `lanes` at a time, which share its threads and its memory. */
export class Crew {
  /** Called when there is news. */
  onNews = (): void => undefined;
  private news: News[] = [];
  private running = 0;
  /** Points that need more than a lane's memory. They wait to run alone. */
  private readonly large: Task[] = [];
  private alone = false;
  private readonly pool?: WorkerPool;
  private readonly stopping = new AbortController();

  constructor(
    private readonly order: Order,
    private readonly machine: MachineOptions & { readonly threads: number; readonly memory: number },
    private readonly lanes: number,
  ) {
    this.pool = machine.worker === undefined ? undefined : new WorkerPool(machine.worker, machine.memory / 2);
    setMaxListeners(0, this.stopping.signal);
  }

  get free(): number {
    return this.alone || this.large.length > 0 ? 0 : this.lanes - this.running;
  }

  get busy(): boolean {
    return this.running > 0;
  }

  takeNews(): News[] {
    return this.news.splice(0);
  }

  start(task: Task): void {
    void this.run(task, this.lanes);
  }

  /** Asks every running point to checkpoint and end. */
  stop(): void {
    this.stopping.abort();
  }

  async close(): Promise<void> {
    await this.pool?.empty();
  }

  private async run(task: Task, shares: number): Promise<void> {
    const { pool, machine } = this;
    const { number } = task;
    const options = {
      plugins: machine.plugins,
      worker: pool?.take,
      release: pool?.release,
      threads: Math.floor(machine.threads / shares),
      memory: machine.memory / shares,
      signal: this.stopping.signal,
    };
    this.running++;
    if (this.alone) await pool?.empty();
    const start = performance.now();
    const end = await runPoint(task, this.order, options, () => {
      this.news.push({ number, setupMilliseconds: performance.now() - start });
      this.onNews();
    });
    this.running--;
    // Components refuse a size in words of their own, so there is no more exact sign.
    if (shares > 1 && end.error?.kind === 'input' && /\bmemory\b/.test(end.error.message)) this.large.push(task);
    else this.news.push({ number, end });

    const next = this.running === 0 ? this.large.shift() : undefined;
    this.alone = next !== undefined;
    if (next) void this.run(next, 1);
    this.onNews();
  }
}
