import { totalmem } from 'node:os';
import { describe, expect, it } from 'vitest';
import { scratchFolders } from '../test/workspace';
import { readAllotment, shareOf } from './allotment';
import { defaultThreads } from './machine';

const folderOf = scratchFolders();

describe('readAllotment', () => {
  it("finds a job's limit above an unlimited task, and the cores that it is bound to", () => {
    const { limits, cores } = readAllotment(
      folderOf({
        'proc/self/cgroup': '0::/job/step/task\n',
        'proc/self/status': 'Cpus_allowed:\t10e\nCpus_allowed_list:\t1-3,8\n',
        'sys/fs/cgroup/job/memory.max': '8000\n',
        'sys/fs/cgroup/job/step/memory.max': '6000\n',
        'sys/fs/cgroup/job/step/task/memory.max': 'max\n',
        'sys/fs/cgroup/other/memory.max': '1\n',
      }),
    );
    expect([Object.values(limits).sort((a, b) => a - b), cores]).toEqual([
      [6000, 8000, totalmem()],
      [1, 2, 3, 8],
    ]);
  });

  it("reads version 1 groups, and a container's, which is mounted as the root", () => {
    const root = folderOf({
      'proc/self/cgroup': '5:cpu:/\n4:memory:/docker/abc\n0::/\n',
      'sys/fs/cgroup/memory/memory.limit_in_bytes': '5000\n',
    });
    expect(Math.min(...Object.values(readAllotment(root).limits))).toBe(5000);
  });

  it('has the whole machine where there are no such files', () => {
    expect(readAllotment(folderOf()).limits).toEqual({ machine: totalmem() });
  });
});

describe('shareOf', () => {
  const range = (first: number, count: number) => Array.from({ length: count }, (_, i) => first + i);
  const firstOfFour = (allot: (rank: number) => Parameters<typeof shareOf>[0]) =>
    shareOf(allot(0), range(0, 4).map(allot));

  it.each([
    ['the machine', () => ({}), 25],
    ["a job's limit", () => ({ job: 40 }), 10],
    ["a task's own limit", (rank: number) => ({ job: 80, [`task${rank}`]: 15 }), 15],
  ])('divides %s among those under it', (_, limits, memory) => {
    expect(firstOfFour((rank) => ({ limits: { machine: 100, ...limits(rank) }, cores: [0] })).memory).toBe(memory);
  });

  it.each([
    ['unbound in a job of 12 cores', () => range(40, 12), 3],
    ['bound to cores of their own', (rank: number) => range(6 * rank, 6), 6],
    ['bound in pairs to sockets', (rank: number) => range(16 * (rank % 2), 16), 8],
    ['more than the cores', () => range(0, 2), 0],
  ])('divides the cores among ranks that are %s', (_, bound, cores) => {
    expect(firstOfFour((rank) => ({ limits: { machine: 1 }, cores: bound(rank) })).cores).toBe(cores);
  });

  it('leaves every rank one thread', () => {
    expect([defaultThreads(1e12, 0), defaultThreads(1e12, 1), defaultThreads(1, 8)]).toEqual([1, 1, 1]);
  });
});
