import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import type { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';

/** What a program cost from its start to its exit, seen from outside. */
export interface Cost {
  /** User and system time of all its threads. */
  readonly cpuSeconds: number;
  readonly wallSeconds: number;
  /** Resident memory. */
  readonly peakMemoryBytes: number;
}

export interface Measurement {
  readonly cost: Cost;
  readonly stdout: string;
}

/** The inner shell reports its process id and becomes the program. The outer one then reports the CPU time. */
const WRAPPER = `sh -c 'echo $$ >&3; exec "$@" 3>&-' sh "$@"; code=$?; times >&3; exit $code`;

const ONE_THREAD = { OMP_NUM_THREADS: '1', OPENBLAS_NUM_THREADS: '1', MKL_NUM_THREADS: '1' };

const hasProc = existsSync('/proc/self/status');

/** Linux keeps a high-water mark. Elsewhere this is the present size. It is 0 once the process has gone. */
function residentBytes(pid: number): number {
  if (!hasProc) return 1024 * Number(spawnSync('ps', ['-o', 'rss=', '-p', String(pid)], { encoding: 'utf8' }).stdout);
  try {
    return 1024 * Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1] ?? 0);
  } catch {
    return 0;
  }
}

/** The last two fields that `times` prints are the children's user and system time, as in `1m2.50s`. */
export function childSeconds(times: string): number {
  const fields = [...times.matchAll(/(\d+)m\s*([\d.,]+)s/g)];
  if (fields.length !== 4) throw new Error(`The shell's "times" printed something unexpected: ${times}`);
  return fields.slice(2).reduce((sum, [, m, s]) => sum + 60 * Number(m) + Number(s.replace(',', '.')), 0);
}

/** Runs a program to its end, with BLAS and OpenMP on one thread. Throws if it fails. */
export async function measure(program: string, args: readonly string[], cwd?: string): Promise<Measurement> {
  const started = performance.now();
  const shell = spawn('sh', ['-c', WRAPPER, 'sh', program, ...args], {
    cwd,
    env: { ...process.env, ...ONE_THREAD },
    stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
  });
  const [, output, errors, side] = shell.stdio as Readable[];
  let reported = '';
  side.on('data', (chunk: Buffer) => (reported += chunk.toString()));

  let peakMemoryBytes = 0;
  const poll = (): void => {
    if (reported) peakMemoryBytes = Math.max(peakMemoryBytes, residentBytes(parseInt(reported)));
  };
  const timer = setInterval(poll, hasProc ? 20 : 250).unref();
  const [stdout, stderr, [status]] = await Promise.all([text(output), text(errors), once(shell, 'close')]);
  const wallSeconds = (performance.now() - started) / 1000;
  clearInterval(timer);

  if (status !== 0) throw new Error(`${program} ended with status ${status}.\n${(stdout + stderr).slice(-2000)}`);
  return { cost: { cpuSeconds: childSeconds(reported), wallSeconds, peakMemoryBytes }, stdout };
}
