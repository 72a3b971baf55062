import {
  checkVariableNames,
  compileFormula,
  type FormulaText,
  Graph,
  isPiecewise,
  readFormula,
} from '@ergode/expression';
import type { Context } from '@ergode/kernel';
import { Noise } from '@ergode/numerics';
import { POSITION, type System, type Walk } from '../walk';
import { GuidedWalk, guidedWidth } from './guided-walk';
import { PlainWalk } from './plain-walk';

export interface FormulaProblem {
  readonly variables: readonly string[];
  readonly potential: FormulaText;
  readonly trial?: FormulaText;
  readonly mass?: number;
}

/** The starts that are tried before the run, so that `validate` finds a formula that is not finite. */
const PROBES = 1000;

function walkOf({ variables, potential, trial, mass = 1 }: FormulaProblem, context: Context): Walk {
  if (trial === undefined)
    return new PlainWalk(variables, mass, compileFormula(potential, { variables, option: 'potential' }));
  const graph = new Graph();
  const terms = {
    potential: readFormula(graph, potential, { variables, option: 'potential' }),
    trial: readFormula(graph, trial, { variables, option: 'trial' }),
  };
  if (isPiecewise(terms.trial)) {
    context.warn(
      'The trial function is defined in pieces, by abs, if or the like. Unless it and its slope are continuous ' +
        'wherever it is not zero, the local energy misses a term and the energy is wrong.',
    );
  }
  return new GuidedWalk(variables, mass, { graph, ...terms });
}

/** H = −Δ / (2 mass) + potential. */
export function formulaSystem(problem: FormulaProblem, context: Context): System {
  checkVariableNames(problem.variables, 'variables');
  const dimensions = problem.variables.length;
  const guided = problem.trial !== undefined;
  const width = guided ? guidedWidth(dimensions) : POSITION + dimensions;
  const walk = walkOf(problem, context);
  const [probe, noise] = [new Float64Array(width), new Noise(context.random('probes').state)];
  for (let k = 0; k < PROBES; k++) walk.start(probe, 0, noise);
  return { centre: new Float64Array(dimensions), width, guided, defaultTimeStep: 0.01, memory: 0, walk: () => walk };
}
