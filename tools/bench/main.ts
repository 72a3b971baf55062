import { availableParallelism, cpus, loadavg, totalmem, type } from 'node:os';
import { alignColumns, formatBytes } from '@ergode/report';
import { type Benchmark, type Report, Skip } from './benchmark';
import { checkpoints } from './benchmarks/checkpoints';
import { dataSize } from './benchmarks/data-size';
import { fries } from './benchmarks/fries';
import { davidson } from './benchmarks/davidson';
import { hande } from './benchmarks/hande';
import { hartreeFock } from './benchmarks/hartree-fock';
import { large } from './benchmarks/large';
import { memory } from './benchmarks/memory';
import { mpi } from './benchmarks/mpi';
import { outsidePlugin, startUp } from './benchmarks/plugins';
import { psi4 } from './benchmarks/psi4';
import { scaling } from './benchmarks/scaling';
import { stanFirstResult, stanLogistic, stanSchools } from './benchmarks/stan';
import { threads } from './benchmarks/threads';

const benchmarks: readonly Benchmark[] = [
  hande,
  psi4,
  davidson,
  hartreeFock,
  threads,
  mpi,
  checkpoints,
  large,
  memory,
  scaling,
  fries,
  stanSchools,
  stanLogistic,
  stanFirstResult,
  dataSize,
  startUp,
  outsidePlugin,
];

function hardware(): string {
  const cores = `${cpus()[0]?.model.trim() ?? 'Unknown processor'}, ${availableParallelism()} cores`;
  return `${cores}, ${formatBytes(totalmem())}, ${type()}, Node ${process.version}, load ${loadavg()[0].toFixed(2)}`;
}

function render({ tables, targets, notes = [] }: Report): string {
  const verdicts = [
    ['Target', 'Measured', 'Wanted', 'Verdict'],
    ...targets.map(({ name, measured, wanted, holds }) => [name, measured, wanted, holds ? 'holds' : 'MISSED']),
  ];
  return [...[...tables, verdicts].map((table) => alignColumns(table).join('\n')), ...new Set(notes)].join('\n\n');
}

/** Whether the benchmark was skipped or met all its targets. */
async function runOne(benchmark: Benchmark): Promise<boolean> {
  console.log(`\n== ${benchmark.name}: ${benchmark.summary}\n${hardware()}\n`);
  try {
    const report = await benchmark.run();
    console.log(`\n${render(report)}`);
    return report.targets.every(({ holds }) => holds);
  } catch (error) {
    if (!(error instanceof Error)) throw error;
    console.log(`${error instanceof Skip ? 'SKIPPED' : 'FAILED'}: ${error.message}`);
    return error instanceof Skip;
  }
}

/** Returns the exit status: 1 for a missed target or a failed run, 2 for an unknown name. */
export async function main(names: readonly string[]): Promise<number> {
  const list = alignColumns(benchmarks.map(({ name, summary }) => [name, summary])).join('\n');
  if (names.includes('--list') || names.includes('--help')) {
    console.log(list);
    return 0;
  }
  const unknown = names.find((wanted) => !benchmarks.some(({ name }) => name === wanted));
  if (unknown !== undefined) {
    console.error(`There is no benchmark "${unknown}". These exist:\n${list}`);
    return 2;
  }
  let status = 0;
  for (const benchmark of benchmarks) {
    if (names.length > 0 && !names.includes(benchmark.name)) continue;
    if (!(await runOne(benchmark))) status = 1;
  }
  return status;
}
