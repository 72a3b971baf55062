import { spawnSync } from 'node:child_process';

export const MPI_NAMES = ['Open MPI', 'MPICH'] as const;
export type MpiName = (typeof MPI_NAMES)[number];

export interface Launcher {
  readonly name: MpiName;
  /** The program and arguments that start `command` on this many ranks, as in `spawn(...mpi.line(2, [node, cli]))`. */
  line(ranks: number, command: readonly string[]): [program: string, args: string[]];
}

const assignments = (settings: Record<string, string>): string[] =>
  Object.entries(settings).map(([name, value]) => `${name}=${value}`);

/** Ranks are unbound, may outnumber the cores, and talk through shared memory and loopback alone. */
const KINDS = {
  'Open MPI': {
    programs: ['mpirun.openmpi', 'mpirun', 'mpiexec'],
    version: /Open ?(MPI|RTE)/,
    flags: ['--allow-run-as-root', '--oversubscribe', '--bind-to', 'none'],
    settings: assignments({
      OMPI_MCA_mpi_yield_when_idle: '1',
      OMPI_MCA_pml: 'ob1',
      OMPI_MCA_btl: 'self,vader',
      OMPI_MCA_btl_vader_single_copy_mechanism: 'none',
      OMPI_MCA_oob_tcp_if_include: '127.0.0.0/8',
      PRTE_MCA_oob_tcp_if_include: '127.0.0.0/8',
    }),
  },
  MPICH: {
    programs: ['mpirun.mpich', 'mpirun', 'mpiexec'],
    version: /HYDRA/,
    flags: ['-launcher', 'fork', '-hosts', '127.0.0.1', '-localhost', '127.0.0.1', '-bind-to', 'none'],
    settings: assignments({ UCX_TLS: 'self,sm', FI_TCP_IFACE: 'lo', FI_SOCKETS_IFACE: 'lo' }),
  },
};

/** Launchers listen on every interface whatever they are told, so they get a network of their own where that is allowed. */
function privateNetwork(): string[] {
  const loopback = ['sh', '-c', 'PATH=$PATH:/usr/sbin:/sbin ip link set lo up && exec "$@"', 'sh'];
  const ways = [['--net'], ['--map-root-user', '--net']].map((flags) => [...flags, ...loopback]);
  const way = ways.find((args) => spawnSync('unshare', [...args, 'true']).status === 0);
  return way ? ['unshare', ...way] : [];
}

let network: string[] | undefined;

/** Each wrapper replaces itself with the next, so a signal to the child process reaches the launcher. */
export function findLauncher(name: MpiName): Launcher | undefined {
  const { programs, version, flags, settings } = KINDS[name];
  const prefix = [...(network ??= privateNetwork()), 'env', ...settings];
  const [first, ...rest] = prefix;
  const program = programs.find((candidate) =>
    version.test(spawnSync(first, [...rest, candidate, '--version'], { encoding: 'utf8' }).stdout ?? ''),
  );
  if (program === undefined) return undefined;
  return { name, line: (ranks, command) => [first, [...rest, program, ...flags, '-n', `${ranks}`, ...command]] };
}

const found = new Map<MpiName, Launcher | undefined>();

/**
 * The launcher of this MPI, or of any if none is named: `it('…', (context) => { const mpi = needMpi(context); … })`.
 * Without one the test is skipped with a reason, or fails if ERGODE_REQUIRE_MPI is 1.
 */
export function needMpi(context: { skip(note?: string): never }, name?: MpiName): Launcher {
  for (const wanted of name ? [name] : MPI_NAMES) {
    if (!found.has(wanted)) found.set(wanted, findLauncher(wanted));
    const launcher = found.get(wanted);
    if (launcher) return launcher;
  }
  const reason = `${name ?? 'MPI'} is not installed (apt install ${name === 'MPICH' ? 'mpich' : 'openmpi-bin'})`;
  if (process.env.ERGODE_REQUIRE_MPI === '1') throw new Error(`${reason}, and ERGODE_REQUIRE_MPI is set.`);
  console.warn(`Skipped: ${reason}.`);
  return context.skip(reason);
}
