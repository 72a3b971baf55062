import {
  type Adapter,
  type Component,
  type Files,
  FileRequest,
  InputError,
  type InputFile,
  methodKind,
  type Registry,
  slot,
  SlotRequest,
  stepping,
  nearestName,
} from '@ergode/kernel';
import { isDeepStrictEqual } from 'node:util';
import { z } from 'zod';
import { keysOf, type OptionSchema, optionSchema, schemaAt, slotsOf, wordsOf } from '../catalogue/option-schema';
import { type StopOptions, stopOptions } from '../stopping/options';
import { withArticle } from '../wording';
import { explainIssues } from './issues';
import { NoSuchPath } from './overrides';
import type { Experiment } from './read';
import { sweepOptions } from './sweep-form';
import { descendants, isMap, type Path, type PlainMap, valueAt, withValue } from './tree';

export const experimentOptions = z.strictObject({
  $schema: z.string().optional().describe('The JSON Schema that an editor checks this file with'),
  seed: z.int().nonnegative().optional().describe('Fixes every random number. Without it, a run draws one.'),
  plugins: z
    .array(z.string().min(1))
    .optional()
    .describe('npm packages or paths to load. Each is code, and runs with your rights'),
  method: slot(methodKind.name, stepping).describe('What to compute'),
  stop: stopOptions.optional().describe('Rules that end the run early'),
  sweep: sweepOptions.optional().describe('Runs the experiment at each point of a grid or a list of values'),
});

/** A slot or a file among a component's options. */
interface Part {
  /** Its place in the parsed options. */
  readonly parsedAt: Path;
  /** Its place in the options as written, which differs if the schema transforms them. */
  readonly writtenAt: Path;
}

/** A component whose options are valid, as are those of all below it. Nothing is built yet. */
export interface Plan {
  /** From the root of the experiment. */
  readonly path: Path;
  readonly component: Component;
  readonly adapters: readonly Adapter[];
  readonly written: PlainMap;
  /** Options that were written, but that the component `ignores`. */
  readonly ignored: readonly string[];
  readonly parsed: unknown;
  readonly slots: readonly (Part & { readonly plan: Plan })[];
  readonly files: readonly (Part & { readonly file: InputFile; readonly given: string })[];
}

/** An entry of `plugins`. Its main file counts as an input. */
export interface PlannedPlugin {
  readonly name: string;
  /** That file's name among the inputs. */
  readonly given: string;
  /** Its place, if `name` is a relative path. */
  readonly entry?: string;
}

export interface ExperimentPlan {
  readonly plugins?: readonly PlannedPlugin[];
  readonly seed?: number;
  readonly method: Plan;
  readonly stop?: StopOptions;
}

function whereWritten(written: PlainMap, parsedAt: Path, value: unknown): Path {
  if (isDeepStrictEqual(valueAt(written, parsedAt), value)) return parsedAt;
  const matches = [...descendants(written)].filter(([, each]) => isDeepStrictEqual(each, value));
  const sameOption = matches.find(([path]) => path[0] === parsedAt[0]);
  // An option that is absent holds its default, even if another option has the same value.
  const moved = typeof parsedAt[0] === 'string' && !Object.hasOwn(written, parsedAt[0]) ? undefined : matches[0];
  return (sameOption ?? moved)?.[0] ?? parsedAt;
}

class Planner {
  constructor(
    private readonly experiment: Experiment,
    private readonly registry: Registry,
    private readonly files: Files,
  ) {}

  root(): ExperimentPlan {
    if (valueAt(this.experiment.data, ['sweep']) !== undefined) {
      const hint = 'Start the sweep in a folder of its own, with `ergode run` or `runAny`.';
      throw this.experiment.refusal(['sweep'], 'A single run cannot have a sweep.', hint);
    }
    const { seed, method, stop } = this.parse(experimentOptions, this.experiment.data, [], 'an experiment');
    return { seed, stop, method: this.plan(method as unknown as SlotRequest, ['method'], () => []) };
  }

  private parse<Options extends z.ZodType>(
    options: Options,
    value: unknown,
    path: Path,
    name: string,
  ): z.output<Options> {
    const outcome = options.safeParse(value);
    if (outcome.success) return outcome.data;
    const choices = (schema: OptionSchema): string | undefined =>
      slotsOf(schema).length > 0 ? this.choices(this.fitting(schema)) : undefined;
    const fault = explainIssues(outcome.error.issues, {
      name,
      schema: optionSchema(options),
      value,
      choices,
      taking: this.taking,
    });
    const refusal = this.experiment.refusal([...path, ...fault.path], fault.cause, fault.hint);
    throw fault.unknown ? new NoSuchPath(refusal.message, refusal.location) : refusal;
  }

  private fitting(schema: OptionSchema): Component[] {
    return slotsOf(schema).flatMap(({ kind, capability }) => this.registry.fitting(kind, { name: capability }));
  }

  private readonly taking = (schema: OptionSchema, keys: readonly string[]): Component[] =>
    this.fitting(schema).filter(({ options }) => keys.every((key) => keysOf(optionSchema(options)).includes(key)));

  private choices(fitting: readonly Component[]): string {
    if (fitting.length === 0) return 'No installed component fits here.';
    return `These fit here: ${fitting.map(({ name }) => name).join(', ')}.`;
  }

  /** `words` gives what else the option accepts, to suggest in place of an unknown name. */
  private plan({ kind, capability, spec }: SlotRequest, path: Path, words: () => string[]): Plan {
    const { use: name, ...given } = typeof spec === 'string' ? { use: spec } : spec;
    const component = this.registry.find(kind, name);
    const adapters = component && this.registry.route(component, capability);
    if (!component || !adapters) {
      const fitting = this.registry.fitting(kind, capability);
      const other = this.registry.components().find((each) => each.name === name);
      const nearest = other ? undefined : nearestName(name, [...fitting.map((each) => each.name), ...words()]);
      let cause = `Unknown ${kind} "${name}".`;
      if (component) cause = `The ${kind} "${name}" cannot ${capability.summary}.`;
      else if (other) cause = `"${name}" is ${withArticle(other.kind)}, but this option takes ${withArticle(kind)}.`;
      const hint = `${nearest ? `Did you mean "${nearest}"? ` : ''}${this.choices(fitting)}`;
      throw this.experiment.refusal(typeof spec === 'string' ? path : [...path, 'use'], cause, hint);
    }

    const ignored = Object.keys(given).filter((option) => component.ignores?.includes(option));
    const used = Object.fromEntries(Object.entries(given).filter(([option]) => !ignored.includes(option)));
    const written = this.completeImplied(used, component, path);
    const parsed = this.parse(component.options, written, path, `the ${kind} "${name}"`);
    const slots: Plan['slots'][number][] = [];
    const files: Plan['files'][number][] = [];
    for (const [parsedAt, request] of descendants(parsed)) {
      if (request instanceof SlotRequest) {
        const writtenAt = whereWritten(written, parsedAt, request.spec);
        const others = (): string[] => wordsOf(schemaAt(optionSchema(component.options), writtenAt));
        slots.push({ parsedAt, writtenAt, plan: this.plan(request, [...path, ...writtenAt], others) });
      } else if (request instanceof FileRequest) {
        const writtenAt = whereWritten(written, parsedAt, request.path);
        files.push({ parsedAt, writtenAt, given: request.path, file: this.open(request, [...path, ...writtenAt]) });
      }
    }
    return { path, component, adapters, written, ignored, parsed, slots, files };
  }

  private open(request: FileRequest, path: Path): InputFile {
    try {
      return this.files.open(request.path);
    } catch (error) {
      throw error instanceof InputError ? this.experiment.refusal(path, error.message, error.location.hint) : error;
    }
  }

  /** An override that reaches into an absent option starts from its default, or the one component with its keys. */
  private completeImplied(given: PlainMap, component: Component, path: Path): PlainMap {
    let written = given;
    for (const [at, value] of descendants(given)) {
      if (!isMap(value) || 'use' in value || !this.experiment.isImplied([...path, ...at])) continue;
      const schema = schemaAt(optionSchema(component.options), at);
      if (slotsOf(schema).length > 0 && Object.keys(value).some((key) => keysOf(schema).includes(key))) continue;
      const taking = this.taking(schema, Object.keys(value));
      const base = schema.default ?? (taking.length === 1 ? taking[0].name : undefined);
      const start = typeof base === 'string' && slotsOf(schema).length > 0 ? { use: base } : base;
      if (isMap(start)) written = withValue(written, at, { ...start, ...value }) as PlainMap;
    }
    return written;
  }
}

/** Checks every name, option and file of an experiment. */
export function planExperiment(experiment: Experiment, registry: Registry, files: Files): ExperimentPlan {
  return new Planner(experiment, registry, files).root();
}
