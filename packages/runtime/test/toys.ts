import {
  componentDefiner,
  type Context,
  defineAdapter,
  defineCapability,
  defineMethod,
  defineOperator,
  definePlugin,
  filesService,
  InputError,
  inputFile,
  machineService,
  RunError,
  slot,
} from '@ergode/kernel';
import { RandomStream, Shards } from '@ergode/numerics';
import { z } from 'zod';

const number = defineCapability<{ value: number }>('number', 'give a number');
const text = defineCapability<{ text: string }>('text', 'give text');
const colour = defineCapability<object>('colour', 'give a colour');
const scaling = defineCapability<{ factor: number }>('scaling', 'scale a number');

const constant = defineOperator({
  name: 'constant',
  summary: 'A fixed number',
  provides: [number],
  options: z.strictObject({ value: z.number().default(1).describe('The number') }),
  create: ({ value }) => {
    if (value === 13) throw new InputError('That is unlucky.', { option: 'value', hint: 'Try 14.' });
    if (value === 666) throw new InputError('That is a bad file.', { file: 'other.txt', line: 7 });
    return { value };
  },
});

const stored = defineOperator({
  name: 'stored',
  summary: 'The text of a file',
  provides: [text],
  options: z.strictObject({ file: inputFile().describe('The file') }),
  create: ({ file }) => ({ text: new TextDecoder().decode(file.bytes()) }),
});

const total = defineOperator({
  name: 'total',
  summary: 'The sum of other operators',
  provides: [number],
  options: z.strictObject({ terms: z.array(slot('operator', number)).min(1) }),
  create: ({ terms }) => ({ value: terms.reduce((sum, term) => sum + term.value, 0) }),
});

const red = defineOperator({
  name: 'red',
  summary: 'Not a number',
  provides: [colour],
  options: z.strictObject({}),
  create: () => ({}),
});

const scaleKind = { name: 'scale', summary: 'Multiplies the answer' };
const [times, constantScale] = ['times', 'constant'].map((name) =>
  componentDefiner(scaleKind)({
    name,
    summary: 'A factor',
    provides: [scaling],
    options: z.strictObject({ factor: z.number().default(name === 'times' ? 2 : 1) }),
    create: (options) => options,
  }),
);

const textToNumber = defineAdapter({
  from: text,
  to: number,
  adapt: (source) => {
    if (Number.isNaN(Number(source.text))) throw new InputError('The text is not a number.');
    return { value: Number(source.text) };
  },
});

const offsets = z.union([
  z.array(z.number()),
  z.literal('ones'),
  z.strictObject({ file: inputFile() }).transform(({ file }) => file),
  z.strictObject({ entries: z.array(z.tuple([z.int(), z.number()])) }),
]);

const SHARDS = 7;

/** Averages operator × scale × 2u over uniform u, in shards that are dealt out to the ranks. */
const average = defineMethod({
  name: 'average',
  summary: 'A Monte Carlo mean',
  parallel: true,
  options: z.strictObject({
    operator: slot('operator', number).describe('The mean'),
    scale: slot('scale', scaling).prefault('constant').describe('A factor'),
    offset: z.union([offsets, slot('operator', number)]).optional(),
    tuning: z
      .strictObject({ rate: z.number().default(0.5), order: z.enum(['forward', 'reverse']).default('forward') })
      .prefault({}),
    iterations: z.int().positive().describe('Steps to take'),
    memory: z.number().default(0),
  }),
  create: ({ operator, scale, tuning, iterations, memory }, { communicator, random, status }) => {
    const shards = new Shards(communicator, SHARDS);
    const estimate = ({ step, sum }: { step: number; sum: number }) => ({
      value: sum / step,
      error: (operator.value * scale.factor) / Math.sqrt(3 * SHARDS * step),
      unit: 'hartree',
    });
    return {
      memory,
      init: () => {
        status('Warming up');
        if (tuning.rate > 1) throw new InputError('The rate is unstable.', { option: 'tuning.rate' });
        if (scale.factor < 0) throw new InputError('The factor is negative.', { option: 'factor' });
        return { step: 0, sum: 0, shards: shards.own((shard) => ({ random: random(`shard/${shard}`).state })) };
      },
      step: (state) => {
        const [sum] = shards.sum(
          1,
          (shard, out, at) => (out[at] = new RandomStream(state.shards[shard].random).uniform()),
        );
        const sample = (sum * 2 * operator.value * scale.factor) / SHARDS;
        state.sum += sample;
        state.step++;
        return { sample };
      },
      progress: ({ step }) => ({ step, total: iterations, done: step >= iterations }),
      runningEstimate: (state) => ({ name: 'mean', ...estimate(state) }),
      result: (state) => ({
        mean: estimate(state),
        exact: { value: operator.value * scale.factor, detail: true },
        rate: { value: tuning.rate, detail: true },
      }),
    };
  },
});

/** Counts the bytes that arrive wrong, over messages that grow and shrink. */
function exchange({ communicator }: Context, step: number): number {
  const { rank, size } = communicator;
  const message = (from: number, to: number) => {
    const length =
      (step + from + 2 * to) % 5 === 0
        ? 0
        : ((step * 7919 + from * 31 + to) % 1000) * (step % 40 === 39 ? 5 * step : 1);
    return new Uint8Array(length).map((_, i) => i * 7 + from * 3 + to + step);
  };
  const errors = (parts: readonly Uint8Array[], to: number) =>
    parts.filter((part, from) => part.byteOffset % 8 !== 0 || Buffer.compare(part, message(from, to)) !== 0).length;

  const parts = Array.from({ length: size }, (_, to) => message(rank, to));
  const received = communicator.allToAll(parts);
  let wrong = errors(received, rank) + Number(received[rank] !== parts[rank]) + Number(received.length !== size);
  wrong += errors(communicator.allGather(message(rank, size)), size);
  if (step % 10 === 0) wrong += Number(communicator.share(() => ({ step, rank })).step !== step);
  return wrong;
}

const traffic = defineMethod({
  name: 'traffic',
  summary: 'Checks every collective',
  parallel: true,
  options: z.strictObject({}),
  create: (_, context) => ({
    init: () => ({ step: 0, wrong: 0 }),
    step: (state) => ({ wrong: (state.wrong += exchange(context, state.step++)) }),
    progress: ({ step }) => ({ step, done: step >= 120 }),
    result: ({ wrong }) => {
      const { communicator } = context;
      const table = communicator.share(() => new Int32Array(new SharedArrayBuffer(4)));
      const memory = communicator.share(() => new WebAssembly.Memory({ initial: 1, maximum: 2, shared: true }));
      Atomics.add(table, 0, 1);
      Atomics.add(new Int32Array(memory.buffer), 0, 1);
      const all = communicator.allGather(Uint8Array.of(Math.min(wrong, 255)));
      return {
        wrong: { value: all.map(([count]) => count) },
        visitors: { value: [table[0], new Int32Array(memory.buffer)[0]] },
      };
    },
  }),
});

/** The last rank goes wrong at its second step, while the others wait for it. */
const faulty = defineMethod({
  name: 'faulty',
  summary: 'Fails',
  parallel: true,
  options: z.strictObject({ fault: z.enum(['gives-up', 'bug', 'exits', 'skips', 'refuses']) }),
  create: ({ fault }, { communicator }) => ({
    init: () => ({ step: 0 }),
    step: (state) => {
      if (fault === 'refuses') throw new InputError('This came late.');
      if (++state.step === 2 && communicator.rank === communicator.size - 1) {
        if (fault === 'gives-up') throw new RunError('It did not converge.');
        if (fault === 'bug') throw new TypeError('A bug.');
        if (fault === 'exits') process.exit(3);
        return { x: 0 };
      }
      communicator.allGather(new Uint8Array(8));
      return { x: 0.1 + 0.2 };
    },
    progress: ({ step }) => ({ step, done: step >= 3 }),
    result: () => ({}),
  }),
});

/** One step on one thread, which uses the services. */
const direct = defineMethod({
  name: 'direct',
  summary: 'Divides',
  options: z.strictObject({ by: z.number().default(1), save: z.string().optional() }),
  create: ({ by, save }, context) => ({
    init: () => ({ step: 0 }),
    step: (state) => ({ 'a,"b"': ++state.step, '=c': -1 }),
    progress: ({ step }) => ({ step, done: step > 0 }),
    result: () => {
      context.warn('Take care.');
      context.warn('Take care.');
      if (save) context.service(filesService).write(save, ['a', Uint8Array.of(98)]);
      return {
        quotient: { value: [1 / by, 2], error: [0 / by, 1] },
        memory: { value: context.service(machineService).memory },
      };
    },
  }),
});

export const builtInPlugins = [
  definePlugin({
    name: 'toys',
    kinds: [scaleKind],
    components: [constant, stored, total, red, times, constantScale, average, traffic, faulty, direct],
    adapters: [textToNumber],
  }),
];
