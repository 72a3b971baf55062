import { InputError } from '@ergode/kernel';
import { z } from 'zod';
import { checkScalar } from './check';
import { gradient } from './derivatives';
import { generate, type Program } from './generate';
import { Graph, type Term } from './graph';
import { isName } from './lexer';
import { parseExpression } from './parser';

/** An option that holds a formula. YAML reads `2` as a number, which is a formula too. */
export const formulaOption = z.union([z.string(), z.number()]);

export type FormulaText = z.output<typeof formulaOption>;

export interface FormulaSettings {
  /** In the order of the values that the compiled function takes. */
  readonly variables: readonly string[];
  /** The option that refusals name. */
  readonly option: string;
  readonly constants?: Readonly<Record<string, number>>;
}

/** Refuses a list of the user's own variables, given in `option`, if a formula could not tell them apart. */
export function checkVariableNames(names: readonly string[], option: string): void {
  const seen = new Set<string>();
  for (const name of names) {
    if (!isName(name)) {
      const hint = 'A name is letters, digits and "_", does not start with a digit, and is not "and", "or" or "not".';
      throw new InputError(`${JSON.stringify(name)} cannot be the name of a variable.`, { option, hint });
    }
    if (seen.has(name)) throw new InputError(`The variable "${name}" is listed twice.`, { option });
    seen.add(name);
  }
}

/** Parses and checks a formula. Formulas that are read into one graph share their common parts. */
export function readFormula(
  graph: Graph,
  text: FormulaText,
  { variables, option, constants = {} }: FormulaSettings,
): Term {
  if (typeof text === 'number') return graph.constant(text);
  if (text.trim() === '') throw new InputError('The formula is empty.', { option });
  const scope = new Map([
    ...Object.entries(constants).map(([name, value]) => [name, graph.constant(Number(value))] as const),
    ...variables.map((name, slot) => [name, graph.variable(slot)] as const),
  ]);
  const source = { text, option };
  return checkScalar(graph, source, parseExpression(source), scope);
}

/** The formula as a function of its variables' values. */
export function compileFormula(text: FormulaText, settings: FormulaSettings): (values: Float64Array) => number {
  return generate(readFormula(new Graph(), text, settings)) as (values: Float64Array) => number;
}

/** As `compileFormula`, but the function also writes the gradient to its second argument. */
export function compileGradient(text: FormulaText, settings: FormulaSettings): Program {
  const graph = new Graph();
  const term = readFormula(graph, text, settings);
  return generate(term, gradient(graph, term, settings.variables.length));
}
