import { sizeOf } from '@ergode/chains';
import { nameHint, parseStatements, type Source } from '@ergode/expression';
import { decodeText } from '@ergode/formats';
import { defineTarget, InputError, machineService, type Variable } from '@ergode/kernel';
import { compileFills, compileGradient, compileValue } from './code/compile';
import { type Fill, Program } from './code/program';
import { NOTHING } from './code/writer';
import { readData } from './data';
import { explainAt } from './explain';
import { Checker } from './language/checker';
import { checkModel } from './language/statements';
import { type Data, type Value, Values } from './language/values';
import { type ModelOptions, modelOptions } from './options';
import { declareParameters } from './parameters';
import { refuseHopeless, scaleWarning, unusedWarnings } from './review';

function sourceOf(model: ModelOptions['model']): Source {
  if (typeof model === 'string') return { text: model, option: 'model' };
  return { text: decodeText(model.file), option: 'model', file: model.file.path };
}

function onDemand(values: Values, read: () => Data): () => Value {
  let value: Value | undefined;
  return () => {
    if (value) return value;
    const data = read();
    values.program.reserve(data.values.byteLength);
    return (value = values.fromData(data));
  };
}

/** The values to report, with the parameters first. */
function reportedValues(
  wanted: readonly string[],
  parameters: ReadonlyMap<string, Value>,
  definitions: ReadonlyMap<string, Value>,
): Map<string, Value> {
  const reported = new Map(parameters);
  wanted.forEach((name, k) => {
    const value = parameters.get(name) ?? definitions.get(name);
    if (!value) {
      throw new InputError(
        `The model does not define ${JSON.stringify(name)} outside its loops, so it cannot be reported.`,
        {
          option: `report.${k}`,
          hint: nameHint(name, [...definitions.keys()], 'defined names') || 'Define it, as in "theta = mu + tau * z".',
        },
      );
    }
    reported.set(name, value);
  });
  return reported;
}

/** A log density in a language like Stan's, compiled with its gradient. See docs/model-language.md. */
export const model = defineTarget({
  name: 'model',
  summary: 'A log density written as statements such as y ~ normal(mu, sigma), with automatic gradients',
  options: modelOptions,
  create(options, context) {
    const source = sourceOf(options.model);
    const statements = parseStatements(source);
    const program = new Program(context.service(machineService).memory);
    const values = new Values(program);
    const sources = readData(options.data, program, (message) => context.warn(message));
    const data = new Map([...sources].map(([name, read]) => [name, onDemand(values, read)]));
    const parameters = declareParameters(options.parameters, values, data);
    const { list, lower, upper } = parameters;
    const declared = new Map(
      list.map(({ name, shape, offset }) => [
        name,
        values.inArray(
          program.point,
          shape.map((n) => values.length(n)),
          offset,
        ),
      ]),
    );

    const warnings = new Set<string | undefined>();
    const checker = new Checker(
      values,
      source,
      (message) => warnings.add(message),
      (element, role) => warnings.add(scaleWarning(program, parameters, element, role)),
    );
    const names = new Map([...data, ...[...declared].map(([name, value]) => [name, () => value] as const)]);
    const { density, steps, definitions } = checkModel(checker, statements, names, new Set(declared.keys()));

    const reported: Variable[] = [];
    const fills: Fill[] = [];
    let offset = 0;
    for (const [name, value] of reportedValues(options.report, declared, definitions)) {
      const variable = { name, shape: value.shape.map(({ most }) => most) };
      reported.push(variable);
      fills.push(values.fill(value, offset));
      offset += sizeOf(variable);
    }
    const value = compileValue(program, density);
    const logDensity = (x: Float64Array): number => value(x, NOTHING);
    refuseHopeless(checker, parameters, logDensity);
    for (const message of [...warnings, ...unusedWarnings(steps, parameters)]) if (message) context.warn(message);
    const gradient = compileGradient(program, density);
    const report = compileFills(program, fills, offset);
    return {
      parameters: reported.slice(0, list.length),
      space: { type: 'real', lower, upper, gradient },
      reported,
      memory: program.bytes,
      logDensity,
      report,
      explain: (x) => explainAt(program, source, steps, parameters, x),
    };
  },
});
