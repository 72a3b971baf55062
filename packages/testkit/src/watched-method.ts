import { deepStrictEqual, ok } from 'node:assert';
import { type Component, type Context, definePlugin, type Method, type PlainData, type Plugin } from '@ergode/kernel';

/** The two paths of a list, map or stretch of memory that a state holds twice, which a checkpoint would part. */
export function findHeldTwice(state: PlainData): [string, string] | undefined {
  const holders = new Map<object, { path: string; from: number; to: number }[]>();
  const visit = (value: unknown, path: string): [string, string] | undefined => {
    if (typeof value !== 'object' || value === null) return undefined;
    const view = ArrayBuffer.isView(value) ? value : undefined;
    const [from, to] = view ? [view.byteOffset, view.byteOffset + view.byteLength] : [0, 1];
    const others = holders.get(view?.buffer ?? value) ?? [];
    const twin = others.find((other) => Math.max(from, other.from) < Math.min(to, other.to));
    if (twin) return [twin.path, path];
    holders.set(view?.buffer ?? value, [...others, { path, from, to }]);
    for (const [key, item] of view ? [] : Object.entries(value)) {
      const found = visit(item, `${path}.${key}`);
      if (found) return found;
    }
    return undefined;
  };
  return visit(state, 'state');
}

function watch(component: Component, options: unknown, context: Context, onInit: () => void): Method {
  let silent = false;
  const warn: Context['warn'] = (...call) => void (silent || context.warn(...call));
  const method = component.create(options, { ...context, warn }) as Method;
  const inspect = (state: PlainData): void => {
    const twice = findHeldTwice(state);
    ok(!twice, `The state holds one thing twice: ${twice?.join(' and ')}.`);
    const before = structuredClone(state);
    silent = true;
    const estimate = method.runningEstimate?.(state);
    if (method.progress(state).done || (method.canStop?.(state) ?? estimate !== undefined)) method.result(state);
    silent = false;
    deepStrictEqual(structuredClone(state), before, 'A look at the results has changed the state.');
  };
  return {
    memory: method.memory,
    init() {
      onInit();
      const state = method.init();
      inspect(state);
      return state;
    },
    step(state) {
      const row = { ...method.step(state) };
      inspect(state);
      return row;
    },
    progress: (state) => method.progress(state),
    runningEstimate: method.runningEstimate?.bind(method),
    canStop: method.canStop?.bind(method),
    result: (state) => method.result(state),
  };
}

/** A plugin whose method `watched` is this one, with its state checked and its results taken after every step. */
export function watching(component: Component, onInit: () => void): Plugin {
  const create: Component['create'] = (options, context) => watch(component, options, context, onInit);
  return definePlugin({ name: 'watching', components: [{ ...component, name: 'watched', create }] });
}
