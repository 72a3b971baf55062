import { elementNames } from '@ergode/chains';
import type { Source } from '@ergode/expression';
import { compileGradient, compileValue } from './code/compile';
import { sumOverAll } from './code/loops';
import type { Program } from './code/program';
import { NOTHING } from './code/writer';
import type { Finding } from './language/checker';
import type { Step } from './language/statements';
import type { Parameters } from './parameters';

const LONGEST_QUOTE = 100;

/** The steps with all the definitions that they rest on. */
export function withSources(steps: readonly Step[]): Set<Step> {
  const found = new Set(steps);
  for (const step of found) for (const source of step.sources) found.add(source);
  return found;
}

const asClause = ({ cause }: Finding): string => cause[0].toLowerCase() + cause.slice(1, -1);

/** Names the statement that keeps the density or its gradient from being finite at x. It compiles each one afresh. */
export function explainAt(
  program: Program,
  source: Source,
  steps: readonly Step[],
  { list }: Parameters,
  x: Float64Array,
): string | undefined {
  const lines = source.text.split(/\r\n?|\n/);
  const quoted = ({ at }: Step): string => {
    const text = lines[at.line - 1].slice(at.column - 1).trim();
    const shown = text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text;
    return `line ${at.line} of ${source.file ?? 'the model'}, ${JSON.stringify(shown)},`;
  };
  const additions = steps.filter(({ name }) => name === undefined);
  const totals = additions.map(({ loops, term }) => sumOverAll(program, loops, term));

  for (const [k, step] of additions.entries()) {
    const value = compileValue(program, [totals[k]])(x, NOTHING);
    if (Number.isFinite(value)) continue;
    const fault = `The value of ${quoted(step)} is ${value}`;
    const needed = withSources([step]);
    for (const each of steps.filter((other) => needed.has(other))) {
      const own = each === step && step.loops.length === 0 ? [] : [each.search];
      for (const search of [...each.watched, ...own]) {
        const finding = search(x);
        if (finding) return `${fault}: ${each === step ? '' : `on ${quoted(each)} `}${asClause(finding)}.`;
      }
    }
    return `${fault}.`;
  }
  const gradient = new Float64Array(x.length);
  for (const [k, step] of additions.entries()) {
    compileGradient(program, [totals[k]])(x, gradient);
    const i = gradient.findIndex((slope) => !Number.isFinite(slope));
    if (i >= 0)
      return `The gradient of ${quoted(step)} is ${gradient[i]} in ${elementNames(list)[i]}, which is ${x[i]}.`;
  }
  return undefined;
}
