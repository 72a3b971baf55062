import { copyFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { autocorrelationTime } from '@ergode/plugin-estimators';
import { testContext } from '@ergode/testkit';
import { mean, sum } from 'simple-statistics';
import { measure, type Measurement } from '../measure';
import { findPeer, inTemporaryFolder } from '../programs';
import type { Sampling } from '../sampling';
import type { System } from '../systems';

export interface HandeSettings {
  readonly label: string;
  readonly generator: string;
  readonly timeStep: number;
  /** Smaller spawns are rounded at random, up to this or down to 0. */
  readonly spawnCutoff: number;
  /** Each walker makes one spawning attempt in a step. */
  readonly walkers: number;
  readonly startingWalkers: number;
  readonly coreSize: number;
  /** The step at which the heaviest determinants become the core. */
  readonly coreStart: number;
  readonly burnIn: number;
  /** The burn-in included. */
  readonly steps: number;
}

/** One line of HANDE's table. */
interface ReportLoop {
  readonly step: number;
  readonly numerator: number;
  readonly denominator: number;
  readonly walkers: number;
  readonly secondsPerStep: number;
}

const STEPS_PER_REPORT = 2;

export function findHande(): string {
  return findPeer({
    variable: 'HANDE',
    files: ['hande.x', 'hande.cmake.x'],
    source: 'Get HANDE from https://github.com/hande-qmc/hande.',
  });
}

function luaInput({ electrons }: System, settings: HandeSettings): string {
  const lowestOrbitals = Array.from({ length: electrons }, (_, k) => k + 1);
  return `fciqmc {
  sys = read_in { int_file = "FCIDUMP", nel = ${electrons}, ms = 0, sym = 0 },
  reference = { det = { ${lowestOrbitals.join(', ')} } },
  semi_stoch = { space = "high", size = ${settings.coreSize}, start_iteration = ${settings.coreStart} },
  qmc = {
    rng_seed = 1, initiator = true, real_amplitudes = true,
    excit_gen = "${settings.generator}", tau = ${settings.timeStep}, spawn_cutoff = ${settings.spawnCutoff},
    init_pop = ${settings.startingWalkers}, target_population = ${settings.walkers}, vary_shift_from = "proje",
    shift_harmonic_crit_damp = true, shift_harmonic_forcing_two_stage = true,
    mc_cycles = ${STEPS_PER_REPORT}, nreports = ${Math.ceil(settings.steps / STEPS_PER_REPORT)},
    state_size = ${2 * settings.walkers}, spawned_state_size = ${2 * settings.walkers},
  },
}
`;
}

function reportLoops(output: string): ReportLoop[] {
  return output
    .slice(output.indexOf('# H psips  '))
    .split('\n')
    .map((line) => line.trim().split(/\s+/).map(Number))
    .filter((fields) => fields.length === 9 && fields.every(Number.isFinite))
    .map(([step, , numerator, denominator, walkers, , , , secondsPerStep]) => ({
      step,
      numerator,
      denominator,
      walkers,
      secondsPerStep,
    }));
}

export function analyseHande(
  { stdout, cost }: Measurement,
  { hartreeFock }: Pick<System, 'hartreeFock'>,
  { label, burnIn, steps }: Pick<HandeSettings, 'label' | 'burnIn' | 'steps'>,
): Sampling {
  const reference = Number(/"H00":\s*([-\d.]+)/.exec(stdout)?.[1]);
  if (!(Math.abs(reference - hartreeFock) < 1e-6)) {
    throw new Error(`HANDE's reference has the energy ${reference}, not the Hartree-Fock energy ${hartreeFock}.`);
  }
  const loops = reportLoops(stdout).filter(({ step }) => step > burnIn);
  if (!loops.some(({ step }) => step >= steps)) throw new Error(`HANDE stopped early.\n${stdout.slice(-2000)}`);
  const column = (name: keyof ReportLoop): number[] => loops.map((loop) => loop[name]);

  const estimate = autocorrelationTime.create(autocorrelationTime.options.parse({}), testContext()).estimate({
    name: label,
    chains: [Float64Array.from(column('numerator'))],
    denominators: [Float64Array.from(column('denominator'))],
  });
  if (estimate.error === null) throw new Error(estimate.warnings.join(' '));

  // HANDE's clock only says what share of the measured time came after the burn-in.
  const ownTotal = Number(/CPU time \(per processor, seconds\):\s*([\d.]+)/.exec(stdout)?.[1]);
  if (!(ownTotal > 0)) throw new Error('HANDE did not report its CPU time.');
  const share = (STEPS_PER_REPORT * sum(column('secondsPerStep'))) / ownTotal;
  return {
    label,
    energy: reference + estimate.mean,
    error: estimate.error,
    steps: STEPS_PER_REPORT * loops.length,
    samplesPerStep: mean(column('walkers')),
    cpuSeconds: share * cost.cpuSeconds,
    warnings: estimate.warnings,
    cost,
  };
}

/** Semi-stochastic initiator FCIQMC. */
export function sampleWithHande(program: string, system: System, settings: HandeSettings): Promise<Sampling> {
  console.error(`Running ${settings.label}`);
  return inTemporaryFolder(async (folder) => {
    copyFileSync(system.fcidump, join(folder, 'FCIDUMP'));
    writeFileSync(join(folder, 'input.lua'), luaInput(system, settings));
    return analyseHande(await measure(program, ['input.lua'], folder), system, settings);
  });
}
