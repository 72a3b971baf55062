import type { Worker } from 'node:worker_threads';
import { startWorker, type WorkerSource } from './supervisor';

/** Keeps threads between jobs, with their code loaded and compiled. */
export class WorkerPool {
  private idle: Worker[] = [];

  /** A thread may hold on to its last job's memory, so none is kept while the process has more than `mostBytes`. */
  constructor(
    private readonly source: WorkerSource,
    private readonly mostBytes: number,
  ) {}

  readonly take = (): Worker => {
    this.idle = this.idle.filter((thread) => thread.threadId >= 0);
    return this.idle.pop() ?? startWorker(this.source);
  };

  readonly release = async (thread: Worker): Promise<void> => {
    if (process.memoryUsage.rss() > this.mostBytes) await thread.terminate();
    else {
      for (const event of ['message', 'error', 'exit']) thread.removeAllListeners(event);
      this.idle.push(thread.on('error', () => undefined));
    }
  };

  async empty(): Promise<void> {
    await Promise.all(this.idle.splice(0).map((thread) => thread.terminate()));
  }
}
