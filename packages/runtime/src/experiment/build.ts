import { type Context, InputError } from '@ergode/kernel';
import { keysOf, optionSchema } from '../catalogue/option-schema';
import type { Plan } from './plan';
import { withPointFiles } from './point-files';
import type { Experiment } from './read';
import { parsePath, withValue } from './tree';

/** A method's `init` may pass on the refusal of a component below it, which names an option of its own. */
function ownerOf(option: string, plan: Plan): Plan | undefined {
  if (keysOf(optionSchema(plan.component.options)).includes(option)) return plan;
  return plan.slots.map((each) => ownerOf(option, each.plan)).find((owner) => owner !== undefined);
}

/** Gives a component's refusal its place in the experiment. Other errors pass unchanged. */
export function locateError(error: unknown, plan: Plan, experiment: Experiment): unknown {
  if (!(error instanceof InputError) || error.location.file !== undefined) return error;
  const { option, hint, textLine } = error.location;
  if (!option) return experiment.refusal(plan.path, error.message, hint);
  const path = parsePath(option);
  return experiment.refusal([...(ownerOf(path[0], plan) ?? plan).path, ...path], error.message, hint, textLine);
}

/** Creates a component after all those in its slots, and adapts it to its own slot. */
export function buildComponent(plan: Plan, experiment: Experiment, context: Context): unknown {
  return build(plan, experiment, experiment.point ? withPointFiles(context, experiment.point) : context);
}

function build(plan: Plan, experiment: Experiment, context: Context): unknown {
  if (plan.ignored.length > 0) {
    context.warn(
      `The ${plan.component.kind} "${plan.component.name}" ignores these options: ${plan.ignored.join(', ')}.`,
    );
  }
  let options = plan.parsed;
  for (const { parsedAt, file } of plan.files) options = withValue(options, parsedAt, file);
  for (const slot of plan.slots) {
    options = withValue(options, slot.parsedAt, build(slot.plan, experiment, context));
  }
  try {
    const instance = plan.component.create(options, context);
    return plan.adapters.reduce((source, adapter) => adapter.adapt(source, context), instance);
  } catch (error) {
    throw locateError(error, plan, experiment);
  }
}
