import { join } from 'node:path';
import { InputError } from '@ergode/kernel';
import { describe, expect, it } from 'vitest';
import { builtInPlugins as plugins } from '../../test/toys';
import { scratchFolders } from '../../test/workspace';
import { runExperiment, validateExperiment } from '../index';

const folderOf = scratchFolders();
const BASE = `seed: 1
method:
  use: average
  operator:
    use: constant
    value: 3
  iterations: 10
`;
const OPERATOR = 'use: constant\n    value: 3';

function fileOf(contents: string | Uint8Array) {
  return join(folderOf({ 'e.yaml': contents, 'five.txt': '5', 'word.txt': 'five' }), 'e.yaml');
}

async function run(contents: string | Uint8Array, ...set: string[]) {
  return (await runExperiment(fileOf(contents), { plugins, set })).results;
}

async function refusal(contents: string, ...set: string[]) {
  const error = await run(contents, ...set).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  return { ...error.location, text: `${error.message} ${error.location.hint}` };
}

describe('an experiment reads the same', () => {
  const data = {
    $schema: 's.json',
    seed: 1,
    method: { use: 'average', operator: { use: 'constant', value: 3 }, iterations: 10 },
  };
  it.each<[string, string | Uint8Array]>([
    ['as JSON', JSON.stringify(data)],
    ['as JSON indented with tabs', JSON.stringify(data, null, '\t')],
    ['with a byte-order mark and CRLF', `\ufeff${BASE.replaceAll('\n', '\r\n')}`],
    ['in UTF-16', Buffer.from(`\ufeff${BASE}`, 'utf16le')],
    ['with the no-break spaces of a web page', BASE.replaceAll(' ', '\u00a0')],
    ['with exponents', BASE.replace('10', '1e1').replace('3', '3000e-3')],
    ['with a merge key', BASE.replace('value: 3', '<<: { value: 3 }')],
  ])('%s', async (_, contents) => {
    expect(await run(contents)).toEqual((await runExperiment(data, { plugins })).results);
  });
});

it('builds nested slots, and adapts a file to a number', async () => {
  const operator = 'use: total\n    terms: [constant, { use: total, terms: [{ use: stored, file: five.txt }] }]';
  expect((await run(BASE.replace(OPERATOR, operator))).exact.value).toBe(6);
});

describe('--set', () => {
  const TERMS = 'method.operator={use: total, terms: [constant, constant]}';
  it.each<[string, string[], number]>([
    ['takes typed values, the last one winning', ['method.operator.value=7', 'method.operator.value=1e-3'], 0.001],
    ['reaches into a bare name', ['method.scale=times', 'method.scale.factor=5'], 15],
    ['reaches into a default', ['method.scale.factor=4'], 12],
    ['names a component after its options', ['method.scale.factor=4', 'method.scale.use=times'], 12],
    [
      'indexes and extends a list',
      [TERMS, 'method.operator.terms[1].value=10', 'method.operator.terms.2=constant'],
      12,
    ],
    ['removes an option with null', ['method.operator.value=null'], 1],
  ])('%s', async (_, set, exact) => expect((await run(BASE, ...set)).exact.value).toBe(exact));

  it('changes one use of an alias', async () => {
    const text = BASE.replace(OPERATOR, 'use: total\n    terms: [&a { use: constant, value: 2 }, *a]');
    expect((await run(text, 'method.operator.terms.0.value=10')).exact.value).toBe(12);
  });

  it('picks the one component that has the option', async () => {
    const found = await refusal(BASE, 'method.offset.value=13');
    expect([found.option, found.text]).toEqual(['method.offset.value', 'That is unlucky. Try 14.']);
  });

  it('sets the seed', async () => {
    expect(await run(BASE, 'seed=3')).toEqual(await run(BASE.replace('seed: 1', 'seed: 3')));
    expect(await run(BASE, 'seed=3')).not.toEqual(await run(BASE));
  });

  it.each([
    ['seed', /"="/],
    ['seed=', /"="/],
    ['seed=[1', /not valid/],
    ['seed.x=1', /no option "x"/],
    ['method.iterations=many', /Expected an integer > 0, but found the text "many"/],
    ['method.scale.factr=1', /Did you mean "factor"/],
    ['method.offset.other=1', /no "use: NAME".*constant, stored, total/],
    ['__proto__.x=1', /Unknown option "__proto__"/],
  ])('refuses %s, naming the flag', async (set, pattern) => {
    expect(await refusal(BASE, set)).toMatchObject({ file: `--set ${set}`, text: expect.stringMatching(pattern) });
  });
});

describe('a refusal gives the line, the option and the cause', () => {
  const swap = (from: string, to: string) => BASE.replace(from, to);
  const add = (line: string) => `${BASE}  ${line}\n`;
  it.each<[string, number | undefined, string | undefined, RegExp]>([
    [swap('average', 'avrage'), 3, 'method.use', /Unknown method "avrage". Did you mean "average"/],
    [swap('iterations', 'iteratons'), 7, 'method.iteratons', /Did you mean "iterations"/],
    [swap('seed', 'Seed'), 1, 'Seed', /Did you mean "seed"/],
    [swap('10', '2.5'), 7, 'method.iterations', /an integer > 0, but found 2.5/],
    [swap('10', '10,000'), 7, 'method.iterations', /without quotes or separators/],
    [swap('10', ''), 7, 'method.iterations', /found no value/],
    [swap('  iterations: 10\n', ''), 2, 'method.iterations', /required.*Steps to take/],
    [swap('constant', 'times'), 5, 'method.operator.use', /is a scale, but.*an operator.*constant, stored, total/],
    [swap('constant', 'red'), 5, 'method.operator.use', /cannot give a number.*constant, stored, total/],
    [swap(OPERATOR, 'use: stored\n    file: fiv.txt'), 6, 'method.operator.file', /no such file.*"five.txt"/],
    [swap(OPERATOR, 'use: stored\n    file: .'), 6, 'method.operator.file', /it is a folder/],
    [swap(OPERATOR, 'use: total\n    terms:\n      - constant\n      - rde'), 8, 'method.operator.terms.1', /"rde"/],
    [add('scale: { use: times, factor:2 }'), 8, 'method.scale.factor:2', /space after the colon/],
    [add('tuning: { order: forwards }'), 8, 'method.tuning.order', /Did you mean "forward"/],
    // Unions
    [add('offset: one'), 8, 'method.offset', /Did you mean "ones"/],
    [add('offset: 4'), 8, 'method.offset', /a list of numbers, "ones", { file }, { entries } or an operator/],
    [add('offset:\n    - 1\n    - x'), 10, 'method.offset.1', /Expected a number/],
    [add('offset: { fiel: a }'), 8, 'method.offset.fiel', /Did you mean "file"/],
    [add('offset:\n    file: absent.mtx'), 9, 'method.offset.file', /no such file/],
    [add('offset: { entries: [[0.5, 1]] }'), 8, 'method.offset.entries.0.0', /Expected an integer/],
    [add('offset: { use: constant, valu: 1 }'), 8, 'method.offset.valu', /Did you mean "value"/],
    // From create, an adapter and init
    [swap('value: 3', 'value: 13'), 6, 'method.operator.value', /unlucky. Try 14/],
    [swap(OPERATOR, 'use: stored\n    file: word.txt'), 4, 'method.operator', /not a number/],
    [add('tuning:\n    rate: 2'), 9, 'method.tuning.rate', /unstable/],
    [add('scale:\n    use: times\n    factor: -1'), 10, 'method.scale.factor', /negative/],
    [add('memory: 1e15'), 2, 'method', /needs about 1000000 GB.*allows [\d.]+ [GM]B/],
    // Syntax
    [add('iterations: 20'), 8, undefined, /"iterations" is given twice/],
    ['{"seed": 1,\n"seed": 2}', 2, undefined, /"seed" is given twice/],
    [swap('  iterations', '\titerations'), 7, undefined, /tab.*spaces/],
    [add('offset: [1, 2'), 8, undefined, /not valid YAML/],
    [add('offset: &a [*a]'), 8, undefined, /inside its own anchor/],
    [add('offset: *b'), 8, undefined, /has no anchor/],
    [`${BASE}---\n${BASE}`, 8, undefined, /second YAML document/],
    [`\`\`\`yaml\n${BASE}\`\`\``, 1, undefined, /Markdown fence/],
    ['{\n// why\n"seed": 1\n}', 2, undefined, /comment/],
    ['# nothing\n', undefined, undefined, /empty/],
    ['- 1\n', 1, undefined, /but found a list/],
  ])('case %#', async (text, line, option, pattern) => {
    const found = await refusal(text);
    expect([found.file.slice(-6), found.line, found.option]).toEqual(['e.yaml', line, option]);
    expect(found.text).toMatch(pattern);
  });

  it('unless the component names its own file', async () => {
    expect(await refusal(swap('value: 3', 'value: 666'))).toMatchObject({ file: 'other.txt', line: 7 });
  });

  it('before anything is built', async () => {
    const text = `${swap('value: 3', 'value: 13')}  scale: absent\n`;
    expect((await refusal(text)).option).toBe('method.scale');
  });
});

it('validation builds the tree and estimates memory, but does not start the method', async () => {
  const file = fileOf(`${BASE}  memory: 1e9\n  tuning: { rate: 2 }`);
  const validation = await validateExperiment(file, { plugins, memory: 2e9 });
  expect(validation).toEqual({ method: 'average', memoryBytes: 1.08e9, availableBytes: 2e9, warnings: [] });
  await expect(validateExperiment(file, { plugins, memory: 1e9 })).rejects.toThrow(/1.08 GB.*1 GB/);
});
