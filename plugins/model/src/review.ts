import type { Term } from '@ergode/expression';
import { findFirst } from './code/compile';
import type { Program } from './code/program';
import { withSources } from './explain';
import type { Checker } from './language/checker';
import type { Step } from './language/statements';
import type { Parameters } from './parameters';

const TRIALS = 8;
const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;

export function unusedWarnings(steps: readonly Step[], { list }: Parameters): string[] {
  const counted = [...withSources(steps.filter(({ name }) => name === undefined))];
  const used = new Set(counted.flatMap(({ names }) => [...names]));
  return list
    .filter(({ name }) => !used.has(name))
    .map(({ name }) => `No statement uses the parameter "${name}" in the density, so it is flat within its bounds.`);
}

/** A warning if `element`, which must be positive, is a parameter that its bounds let go below 0. */
export function scaleWarning(
  program: Program,
  { list, lower }: Parameters,
  element: Term,
  role: string,
): string | undefined {
  const node = program.node(element);
  if (node?.kind !== 'load' || node.array !== program.point) return undefined;
  const bound = program.load(program.data(lower), node.position);
  const found = findFirst(program, program.apply('<', bound, program.zero), [node.position]);
  if (!found) return undefined;
  const name = list.findLast(({ offset }) => offset <= found[0])?.name;
  const has = lower[found[0]] === -Infinity ? 'no lower bound' : 'a lower bound below 0';
  return `The parameter "${name}" is ${role}, but has ${has}. Give it "lower: 0".`;
}

/** Points within the bounds, spread as a sampler's starts are. */
function trialPoint({ lower, upper }: Parameters, trial: number): Float64Array {
  return lower.map((low, i) => {
    const u = 4 * (((trial + 1) * (i + 1) * GOLDEN_RATIO) % 1) - 2;
    if (low > -Infinity) return upper[i] < Infinity ? low + (upper[i] - low) / (1 + Math.exp(-u)) : low + Math.exp(u);
    return upper[i] < Infinity ? upper[i] - Math.exp(u) : u;
  });
}

/** Refuses a model whose density is finite at no trial point, if its data account for that. */
export function refuseHopeless(
  checker: Checker,
  parameters: Parameters,
  logDensity: (x: Float64Array) => number,
): void {
  if (checker.suspects.length === 0) return;
  let allNaN = true;
  for (let trial = 0; trial < TRIALS; trial++) {
    const value = logDensity(trialPoint(parameters, trial));
    if (Number.isFinite(value)) return;
    allNaN &&= Number.isNaN(value);
  }
  for (const { search, nan } of checker.suspects) {
    const finding = nan && !allNaN ? undefined : search();
    if (finding) throw checker.refusal({ ...finding, hint: 'This keeps the density from being finite.' });
  }
}
