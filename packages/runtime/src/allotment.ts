import { readFileSync, statSync } from 'node:fs';
import { availableParallelism, totalmem } from 'node:os';
import { join } from 'node:path';

/** What a process may use on its machine. Other processes may have been allowed the same. */
export interface Allotment {
  /** Bytes, by the name of the group of processes that must keep within them together. */
  readonly limits: Readonly<Record<string, number>>;
  /** The numbers of the cores that it is bound to. */
  readonly cores: readonly number[];
}

export interface Share {
  readonly memory: number;
  readonly cores: number;
}

/** Empty where the system has no such file. */
function textOf(path: string): string {
  try {
    return readFileSync(path, 'latin1');
  } catch {
    return '';
  }
}

/** The limits of this process's control group and of those above it: Slurm may set one on the task, step or job. */
function groupLimits(root: string): Record<string, number> {
  const groups = textOf(join(root, 'proc/self/cgroup'));
  const legacy = /^\d+:(?:\w+,)*memory(?:,\w+)*:(.*)$/m.exec(groups);
  const [mount, file] = legacy ? ['memory', 'memory.limit_in_bytes'] : ['', 'memory.max'];
  const steps = (legacy ?? /^0::(.*)$/m.exec(groups))?.[1].split('/') ?? [];
  const limits: Record<string, number> = {};
  for (let depth = 1; depth <= steps.length; depth++) {
    const path = join(root, 'sys/fs/cgroup', mount, ...steps.slice(0, depth), file);
    const bytes = Number(textOf(path));
    // A container sees its own group as the root, so the path would not tell groups apart.
    if (bytes > 0) limits[statSync(path).ino] = bytes;
  }
  return limits;
}

function boundCores(root: string): number[] {
  const list = /Cpus_allowed_list:\s*(\S+)/.exec(textOf(join(root, 'proc/self/status')))?.[1];
  return (list ?? `0-${availableParallelism() - 1}`).split(',').flatMap((range) => {
    const [first, last = first] = range.split('-').map(Number);
    return Array.from({ length: last - first + 1 }, (_, i) => first + i);
  });
}

/** `root` holds `proc` and `sys`. */
export function readAllotment(root = '/'): Allotment {
  return { limits: { machine: totalmem(), ...groupLimits(root) }, cores: boundCores(root) };
}

/** Divides each limit and each core evenly among those who have it. `neighbours` includes `own`. */
export function shareOf(own: Allotment, neighbours: readonly Allotment[]): Share {
  const among = (has: (other: Allotment) => boolean): number => neighbours.filter(has).length;
  const memories = Object.entries(own.limits).map(([group, bytes]) => bytes / among(({ limits }) => group in limits));
  const cores = own.cores.reduce((sum, core) => sum + 1 / among((other) => other.cores.includes(core)), 0);
  return { memory: Math.min(...memories), cores: Math.floor(cores + 1e-9) };
}
