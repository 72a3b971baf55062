import { deepStrictEqual, equal, ok, rejects } from 'node:assert/strict';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { methodKind, Registry, type ResultDocument } from '@ergode/kernel';
import { loadAll, type PluginSource, resumeRun, runExperiment } from '@ergode/runtime';
import { watching } from './watched-method';

type Options = Readonly<Record<string, unknown>>;

export interface ContractCase {
  /** As in an experiment. It is built afresh for every step, so keep it to a few dozen. Paths must be absolute. */
  readonly method: Options & { readonly use: string };
  /** Other values of adjustable options. A finished run with them is resumed with the values in `method`. */
  readonly earlier?: Options;
  /** Changes that a resumed run must refuse, one at a time. */
  readonly refused?: Options;
}

export interface ContractReport {
  /** Of the unbroken run. */
  readonly document: ResultDocument;
  /** The results after each step but the last, which are empty where the method could not stop. */
  readonly early: ResultDocument['results'][];
}

function settingsOf(options: Options, names: readonly string[] = Object.keys(options)): string[] {
  return names.map((name) => `method.${name}=${JSON.stringify(options[name] ?? null)}`);
}

/**
 * Throws unless a method's results, warnings and trace are those of an unbroken run when it is looked at after every
 * step, when it is stopped and resumed at every step, when it is resumed after its end, and when it is lengthened.
 */
export async function checkMethodContract(
  { method, earlier, refused = {} }: ContractCase,
  sources: readonly PluginSource[],
): Promise<ContractReport> {
  const plugins = await loadAll(sources);
  const component = new Registry(plugins).find(methodKind.name, method.use);
  ok(component, `There is no method "${method.use}".`);
  const root = mkdtempSync(join(tmpdir(), 'ergode-contract-'));
  const run = (name: string, changes: Options = {}, options = {}): Promise<ResultDocument> =>
    runExperiment({ seed: 1, method: { ...method, ...changes } }, { plugins, out: join(root, name), ...options });
  const outcome = (name: string, { results, warnings }: ResultDocument): object => ({
    results,
    warnings,
    trace: readFileSync(join(root, name, 'trace.csv'), 'utf8'),
  });
  try {
    const document = await run('unbroken');
    const expectSame = (name: string, other: ResultDocument): void =>
      deepStrictEqual({ [name]: outcome(name, other) }, { [name]: outcome('unbroken', document) });

    let inits = 0;
    const watched = { plugins: [...plugins, watching(component, () => inits++)] };
    expectSame('watched', await run('watched', { use: 'watched' }, watched));
    expectSame('watched', await resumeRun(join(root, 'watched'), watched));
    equal(inits, 1);

    // A run that is out of time still takes one step.
    const early: ContractReport['early'] = [];
    let stopped = await run('stopped', {}, { set: ['stop.time=1e-9'] });
    for (; !stopped.finished; stopped = await resumeRun(join(root, 'stopped'), { plugins }))
      early.push(stopped.results);
    expectSame('stopped', stopped);

    if (earlier) {
      await run('adjusted', earlier);
      const set = settingsOf(method, Object.keys(earlier));
      expectSame('adjusted', await resumeRun(join(root, 'adjusted'), { plugins, set }));
    }
    for (const setting of settingsOf(refused)) {
      await rejects(resumeRun(join(root, 'unbroken'), { plugins, set: [setting] }), /cannot change/, setting);
    }
    return { document, early };
  } finally {
    rmSync(root, { recursive: true, force: true });
  }
}
