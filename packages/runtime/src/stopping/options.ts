import { z } from 'zod';

const UNITS: Readonly<Record<string, number>> = {
  s: 1,
  sec: 1,
  second: 1,
  m: 60,
  min: 60,
  minute: 60,
  h: 3600,
  hour: 3600,
  d: 86400,
  day: 86400,
};

/** Reads `90`, `1 h 30 min`, `11:30:00` or Slurm's `2-12:00:00`. `11:30` could be hours or minutes, and gives NaN. */
export function secondsOf(duration: number | string): number {
  if (typeof duration === 'number') return duration;
  const text = duration.trim().toLowerCase();
  const clock = /^(?:(\d+)-)?(\d+):([0-5]?\d):([0-5]?\d)$/.exec(text);
  if (clock) return [86400, 3600, 60, 1].reduce((sum, unit, i) => sum + unit * Number(clock[i + 1] ?? 0), 0);
  if (!/^(\d+(\.\d+)? *[a-z]+ *)+$/.test(text)) return Number(text);
  const unitOf = (word: string): number | undefined => {
    const name = word.replace(/(?<=\w{3})s$/, '');
    return Object.hasOwn(UNITS, name) ? UNITS[name] : undefined;
  };
  const terms = [...text.matchAll(/([\d.]+) *([a-z]+)/g)];
  return terms.reduce((sum, [, count, word]) => sum + Number(count) * (unitOf(word) ?? NaN), 0);
}

export const stopOptions = z.strictObject({
  error: z
    .union([z.number().positive(), z.record(z.string(), z.number().positive())])
    .optional()
    .describe('Stop once every main result has an error this small. A map gives targets for results by name'),
  ess: z.number().positive().optional().describe('Stop once every effective sample size is this large'),
  time: z
    .union([z.number().positive(), z.string()])
    .refine((time) => secondsOf(time) > 0, 'expected seconds, or a time such as "90 min", "2 h" or "11:30:00"')
    .optional()
    .describe('Checkpoint and exit before this much time has passed since the command began'),
});

export type StopOptions = z.output<typeof stopOptions>;
