import { setTimeout } from 'node:timers/promises';
import { gather, type MachineOptions, type Meeting } from '../execute';
import type { Order } from '../job';
import { Crew, type News } from './crew';
import type { Task } from './run-point';

/** Processes meet soon after a round with news, and ever more rarely without. */
const SHORTEST_ROUND_MILLISECONDS = 10;
const LONGEST_ROUND_MILLISECONDS = 250;

/** What rank 0 tells every process. `folder` is the sweep's own. */
export interface SweepOrder extends Order {
  readonly tasks: readonly Task[];
  /** The time limit. */
  readonly seconds: number;
  /** `Date.now()` on rank 0's machine, as the processes meet. */
  readonly sentAt: number;
}

/**
 * This process's part in a sweep. In each round, the processes tell each other their news and their free lanes, and
 * all deal the next points by the same rule. Main threads do only that, and sleep between rounds: MPI spins while it
 * waits, so none may wait there for a point. Gives whether a signal reached any process.
 */
export async function dealPoints(
  { order: { tasks, seconds, sentAt, ...order }, threads, memory }: Meeting<SweepOrder>,
  options: MachineOptions,
  hear: (news: News) => void = () => undefined,
): Promise<boolean> {
  const { cluster, signal, worker } = options;
  const startedAt = order.startedAt + (cluster?.rank ? Date.now() - sentAt : 0);
  const lanes =
    worker === undefined ? 1 : Math.max(1, Math.min(threads, Math.ceil(tasks.length / (cluster?.size ?? 1))));
  const crew = new Crew({ ...order, startedAt }, { ...options, threads, memory }, lanes);
  const wake = (): void => crew.onNews();
  signal?.addEventListener('abort', wake);
  let [dealt, longestSetup, pause] = [0, 0, SHORTEST_ROUND_MILLISECONDS];
  let [late, stopped] = [false, false];
  try {
    for (;;) {
      const states = gather(options, {
        news: crew.takeNews(),
        free: crew.free,
        busy: crew.busy,
        stopped: signal?.aborted,
        // Set-up cannot be interrupted, so no point begins unless that fits twice over.
        late: dealt > 0 && Date.now() + 2 * longestSetup >= startedAt + 1000 * seconds,
      });
      const met = performance.now();
      const news = states.flatMap((state) => state.news);
      for (const item of news) {
        if ('end' in item) late ||= item.end.status === 'stopped';
        else longestSetup = Math.max(longestSetup, item.setupMilliseconds);
      }
      late ||= states[0].late;
      stopped ||= states.some((state) => state.stopped);
      if (stopped) crew.stop();

      const before = dealt;
      for (let lane = 0; lane < lanes && !late && !stopped; lane++) {
        states.forEach(({ free }, rank) => {
          if (lane >= free || dealt === tasks.length) return;
          if (rank === (cluster?.rank ?? 0)) crew.start(tasks[dealt]);
          dealt++;
        });
      }
      const more = new Promise<void>((resolve) => (crew.onNews = resolve));
      news.forEach(hear);
      if (dealt === before && !states.some(({ busy }) => busy)) return stopped;

      pause = news.length > 0 ? SHORTEST_ROUND_MILLISECONDS : Math.min(1.2 * pause, LONGEST_ROUND_MILLISECONDS);
      await (cluster ? setTimeout(Math.max(0, met + pause - performance.now())) : more);
    }
  } finally {
    signal?.removeEventListener('abort', wake);
    crew.stop();
    while (crew.busy) await new Promise<void>((resolve) => (crew.onNews = resolve));
    await crew.close();
  }
}
