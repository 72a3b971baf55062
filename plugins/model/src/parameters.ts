import { elementNames, sizeOf } from '@ergode/chains';
import { checkVariableNames, type FormulaText, parseExpression } from '@ergode/expression';
import { InputError, type Variable } from '@ergode/kernel';
import { Checker, shapeInWords } from './language/checker';
import { checkExpression, type Names } from './language/expressions';
import type { Data, Values } from './language/values';
import { entriesOf, type ModelOptions, type ParameterOptions } from './options';

export interface Parameter extends Variable {
  /** Of its first element in the point. */
  readonly offset: number;
}

export interface Parameters {
  readonly list: readonly Parameter[];
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

type Evaluate = (text: FormulaText, option: string) => Data;

function scalarOf({ shape, values }: Data, option: string): number {
  if (shape.length === 0) return values[0];
  throw new InputError(`Expected a scalar, but found ${shapeInWords(shape)}.`, {
    option,
    hint: shape[0] === 1 ? 'Take the element of a list of one with [1].' : 'Its length is size(…).',
  });
}

function shapeOf(size: ParameterOptions['size'], option: string, evaluate: Evaluate): number[] {
  return [size ?? []].flat().map((text) => {
    const length = scalarOf(evaluate(text, option), option);
    if (Number.isInteger(length) && length >= 0) return length;
    throw new InputError(`A size must be a whole number that is at least 0, but is ${length}.`, { option });
  });
}

function boundOf(given: NonNullable<ParameterOptions['lower']>, option: string, evaluate: Evaluate): Data {
  if (!Array.isArray(given)) return evaluate(given, option);
  const shape = Array.isArray(given[0]) ? [given.length, given[0].length] : [given.length];
  if (given.some((row) => Array.isArray(row) && row.length !== shape[1])) {
    throw new InputError('The rows of the bound differ in length.', { option });
  }
  return { shape, values: Float64Array.from(given.flat(), (text) => scalarOf(evaluate(text, option), option)) };
}

/** Lays the parameters out in one array, in the order given. */
export function declareParameters(given: ModelOptions['parameters'], values: Values, data: Names): Parameters {
  const declared = entriesOf(given);
  const names = new Map(data);
  const evaluate: Evaluate = (text, option) => {
    if (typeof text === 'number') return { shape: [], values: Float64Array.of(text) };
    for (const [name] of declared) {
      names.set(name, () => {
        throw new InputError(`Sizes and bounds depend on the data only, but "${name}" is a parameter.`, { option });
      });
    }
    const source = { text, option };
    const value = checkExpression(new Checker(values, source, () => undefined), parseExpression(source), names);
    return { shape: value.shape.map(({ most }) => most), values: values.numbers(value) };
  };

  for (const [name] of declared) {
    checkVariableNames([name], 'parameters');
    if (data.has(name))
      throw new InputError(`"${name}" is both a parameter and data.`, { option: `parameters.${name}` });
  }
  let dimension = 0;
  const list = declared.map(([name, options]): Parameter => {
    const shape = shapeOf(options?.size, `parameters.${name}.size`, evaluate);
    const offset = dimension;
    dimension += sizeOf({ name, shape });
    return { name, shape, offset };
  });
  if (dimension === 0) {
    throw new InputError('The model has no parameters.', {
      option: 'parameters',
      hint: 'Declare one, as in "mu: {}".',
    });
  }
  values.program.reserve(16 * dimension);
  values.program.dimension = dimension;

  const [lower, upper] = (['lower', 'upper'] as const).map((side) => {
    const bounds = new Float64Array(dimension).fill(side === 'lower' ? -Infinity : Infinity);
    list.forEach((parameter, k) => {
      const { name, shape, offset } = parameter;
      const [text, option] = [declared[k][1]?.[side], `parameters.${name}.${side}`];
      if (text === undefined) return;
      const bound = boundOf(text, option, evaluate);
      const flat = bound.shape.length === 1 && shape.length > 0 && bound.shape[0] === sizeOf(parameter);
      if (bound.shape.length === 0) bounds.fill(bound.values[0], offset, offset + sizeOf(parameter));
      else if (flat || bound.shape.join() === shape.join()) bounds.set(bound.values, offset);
      else
        throw new InputError(`The bound is ${shapeInWords(bound.shape)}, but "${name}" is ${shapeInWords(shape)}.`, {
          option,
        });
    });
    return bounds;
  });
  const empty = lower.findIndex((low, i) => !(low < upper[i]));
  if (empty >= 0) {
    const bounds = `its lower bound is ${lower[empty]} and its upper bound is ${upper[empty]}`;
    const option = `parameters.${list.findLast(({ offset }) => offset <= empty)?.name}`;
    throw new InputError(`${elementNames(list)[empty]} has no room: ${bounds}.`, { option });
  }
  return { list, lower, upper };
}
