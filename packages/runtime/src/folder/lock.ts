import * as fs from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { InputError } from '@ergode/kernel';
import { LOCK } from './layout';

const BEAT_MILLISECONDS = 2000;
/** A lock of another machine is dead if it misses the beats of this long. */
const SILENCE_MILLISECONDS = 15_000;
/** One this old is dead without a wait, even if the two clocks differ a little. */
const ANCIENT_MILLISECONDS = 600_000;

/** A step may block this thread for minutes, so another one touches the locks. */
const HEARTBEAT = `
const { parentPort } = require('node:worker_threads');
let paths = [];
parentPort.on('message', (held) => (paths = held));
setInterval(() => {
  for (const path of paths) require('node:fs').utimes(path, new Date(), new Date(), () => {});
}, ${BEAT_MILLISECONDS});`;

interface Holder {
  readonly host: string;
  readonly pid: number;
  /** On Linux, the boot and the namespace within which `pid` means something. */
  readonly system?: string;
  /** On Linux, when the process began, since its number may be used again. */
  readonly began?: string;
}

function attempt<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

/** Field 22 of /proc/PID/stat. A zombie has none. */
function beginningOf(pid: number): string | undefined {
  const stat = attempt(() => fs.readFileSync(`/proc/${pid}/stat`, 'latin1'));
  const fields = stat?.slice(stat.lastIndexOf(')') + 2).split(' ');
  return fields?.[0] === 'Z' ? undefined : fields?.[19];
}

function thisProcess(): Holder {
  const system = attempt(
    () =>
      `${fs.readFileSync('/proc/sys/kernel/random/boot_id', 'latin1').trim()} ${fs.readlinkSync('/proc/self/ns/pid')}`,
  );
  return { host: hostname(), pid: process.pid, system, began: beginningOf(process.pid) };
}

async function isAlive(holder: Holder, path: string): Promise<boolean> {
  const self = thisProcess();
  if (holder.host === self.host && holder.system === self.system) {
    if (holder.began !== undefined) return beginningOf(holder.pid) === holder.began;
    return attempt(() => process.kill(holder.pid, 0)) ?? false;
  }
  // Opening the file makes a network file system look again.
  const touched = (): number | undefined => attempt(() => (fs.readFileSync(path), fs.statSync(path).mtimeMs));
  const first = touched();
  if (first === undefined || Date.now() - first > ANCIENT_MILLISECONDS) return false;
  for (let waited = 0; waited < SILENCE_MILLISECONDS; waited += 250) {
    await setTimeout(250);
    const now = touched();
    if (now !== first) return now !== undefined;
  }
  return false;
}

const held = new Set<string>();
let heartbeat: Worker | undefined;

function announce(): void {
  heartbeat ??= new Worker(HEARTBEAT, { eval: true, execArgv: [] }).on('error', () => undefined);
  heartbeat.unref();
  heartbeat.postMessage([...held]);
}

/** Takes a folder for this process, and gives the function that lets it go. `shown` names it in the refusal. */
export async function lockFolder(folder: string, shown: string): Promise<() => void> {
  const path = join(folder, LOCK);
  const read = (): string | undefined => attempt(() => fs.readFileSync(path, 'utf8'));
  for (;;) {
    try {
      fs.writeFileSync(path, JSON.stringify(thisProcess()), { flag: 'wx' });
      break;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
    }
    // An empty lock is being written, or its writer was killed.
    if (read() === '') await setTimeout(200);
    const text = read();
    const holder = attempt(() => JSON.parse(text ?? '') as Holder);
    if (holder && (await isAlive(holder, path))) {
      throw new InputError(`This folder is in use by a live run: process ${holder.pid} on ${holder.host}.`, {
        file: shown,
        hint: 'Wait for that run to end, or stop it.',
      });
    }
    if (read() === text) fs.rmSync(path, { force: true });
  }
  held.add(path);
  announce();
  return () => {
    if (!held.delete(path)) return;
    announce();
    attempt(() => fs.rmSync(path));
  };
}
