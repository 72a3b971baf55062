import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Cost, measure } from '../measure';
import { findPeer, inTemporaryFolder } from '../programs';

export interface Psi4Job {
  /** Lines of a `molecule` block, in ångström. */
  readonly geometry: string;
  readonly basis: string;
  /** As `energy()` takes it, such as `scf` or `fci`. */
  readonly method: string;
  readonly options?: Readonly<Record<string, string | number | boolean>>;
}

export interface Psi4Run {
  readonly energy: number;
  readonly version: string;
  readonly cost: Cost;
}

export function findPsi4(): string {
  return findPeer({
    variable: 'PSI4',
    files: ['psi4'],
    source: 'Install the Debian package psi4, or see https://psicode.org.',
  });
}

function input({ geometry, basis, method, options }: Psi4Job): string {
  // Psi4 fits the density unless told otherwise; pk takes the exact integrals.
  const settings = Object.entries({ basis, scf_type: 'pk', ...options });
  return `memory 4 gb
molecule {
${geometry}
}
${settings.map(([name, value]) => `set ${name} ${value}`).join('\n')}
print("RESULT %.12f %s" % (energy("${method}"), psi4.__version__))
`;
}

/** One energy, on one thread. */
export function runPsi4(program: string, job: Psi4Job): Promise<Psi4Run> {
  console.error(`Running Psi4, ${job.method}/${job.basis}`);
  return inTemporaryFolder(async (folder) => {
    writeFileSync(join(folder, 'input.dat'), input(job));
    const args = ['--nthread', '1', '--scratch', folder, 'input.dat', 'output.dat'];
    const { cost, stdout } = await measure(program, args, folder);
    const result = /^RESULT (\S+) (\S+)/m.exec(stdout);
    if (!result) throw new Error(`Psi4 gave no energy.\n${stdout.slice(-2000)}`);
    return { energy: Number(result[1]), version: result[2], cost };
  });
}
