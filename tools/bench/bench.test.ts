import { basename, dirname } from 'node:path';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { Skip } from './benchmark';
import { childSeconds, measure } from './measure';
import { analyseHande } from './peers/hande';
import { findPeer } from './programs';
import { efficiency, nanosecondsPerSample } from './sampling';

describe('measure', () => {
  it("adds the children's user and system time, in any shell's format", () => {
    expect(childSeconds('17\n0m0.010000s 0m0.020000s\n1m2.500000s 0m0.250000s\n')).toBe(62.75);
    expect(childSeconds('17\n0m0,001s 0m0,002s\n0m2,500s 0m0,250s\n')).toBe(2.75);
  });

  it('passes arguments untouched, and reports a failure', async () => {
    expect((await measure('printf', ['%s', `a "b" $HOME 'c'`])).stdout).toBe(`a "b" $HOME 'c'`);
    await expect(measure('sh', ['-c', 'echo broken >&2; exit 3'])).rejects.toThrow(/status 3\.\nbroken/);
  });
});

describe('findPeer', () => {
  const peer = { variable: 'BENCH_PEER', files: [basename(process.execPath)], source: 'Get it there.' };
  afterEach(() => vi.unstubAllEnvs());

  it('takes a program or its folder', () => {
    for (const path of [process.execPath, dirname(process.execPath)]) {
      vi.stubEnv('BENCH_PEER', path);
      expect(findPeer(peer)).toBe(process.execPath);
    }
  });

  it('skips an absent peer, but fails on a wrong path', () => {
    const absent = { ...peer, files: ['no-such-peer'] };
    expect(() => findPeer(absent)).toThrow(Skip);
    vi.stubEnv('BENCH_PEER', 'nowhere');
    expect(() => findPeer(absent)).toThrow('BENCH_PEER is "nowhere"');
  });
});

describe('analyseHande', () => {
  // Steps up to 100 are a burn-in with other values. The rest take 8 of the 10 seconds on HANDE's clock.
  const lines = Array.from({ length: 450 }, (_, k) => 2 * k + 2).map((step) =>
    step <= 100 ? `${step} 0 5 1 7 1 1 0.3 0.02` : `${step} 0 ${step % 8 < 4 ? -21 : -19} 100 1000 1 1 0.3 0.01`,
  );
  const stdout = `"H00": -10.0,\n# H psips  \n${lines.join('\n')}\nCPU time (per processor, seconds): 10.0`;
  const run = { stdout, cost: { cpuSeconds: 20, wallSeconds: 20, peakMemoryBytes: 0 } };
  const settings = { label: 'peer', burnIn: 100, steps: 900 };

  it('counts only the steps after the burn-in', () => {
    const sampling = analyseHande(run, { hartreeFock: -10 }, settings);
    expect(sampling.energy).toBeCloseTo(-10.2, 12);
    expect(nanosecondsPerSample(sampling)).toBeCloseTo(16e9 / (800 * 1000), 6);
    expect(efficiency(sampling) * sampling.error ** 2).toBeCloseTo(1 / 16, 12);
  });

  it('refuses a wrong reference and a run that stopped early', () => {
    expect(() => analyseHande(run, { hartreeFock: -11 }, settings)).toThrow('Hartree-Fock');
    expect(() => analyseHande(run, { hartreeFock: -10 }, { ...settings, steps: 1000 })).toThrow('stopped early');
  });
});
