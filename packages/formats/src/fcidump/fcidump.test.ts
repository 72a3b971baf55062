import { pairIndex } from '@ergode/fermions';
import { memoryFile, refusalOf } from '@ergode/testkit';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { anyIntegrals, exampleFile, hubbardRing, randomIntegrals } from '../../../fermions/test/models';
import { decodeText, readFcidump, writeFcidump } from '..';

const read = (text: string, memory?: number) => readFcidump(memoryFile('FCIDUMP', text), memory);

const HEADER = '&FCI NORB=2,NELEC=2,MS2=0,\nORBSYM=1,5,ISYM=1,\n&END\n';
/** Lines 4 to 10. */
const BODY = '0.67 1 1 1 1\n0.18 2 1 2 1\n0.66 2 2 1 1\n0.7 2 2 2 2\n-1.25 1 1 0 0\n-0.48 2 2 0 0\n0.71 0 0 0 0\n';
const PLAIN = HEADER + BODY;
const edit = (from: string, to: string) => PLAIN.replace(from, to);

test('puts each integral in all of its places', () => {
  const { integrals, warnings } = read(PLAIN);
  expect(warnings).toEqual([]);
  expect(integrals).toMatchObject({ orbitals: 2, electrons: { alpha: 1, beta: 1 }, constant: 0.71, irrep: 0 });
  expect([...integrals.oneBody.alpha]).toEqual([-1.25, 0, 0, -0.48]);
  expect([...integrals.twoBody.mixed]).toEqual([0.67, 0, 0.66, 0, 0.18, 0, 0.66, 0, 0.7]);
  expect([...integrals.orbitalIrreps.beta]).toEqual([0, 4]);
  expect(integrals.twoBody.alpha).toBe(integrals.twoBody.mixed);
  expect(integrals.twoBody.alpha.buffer).toBeInstanceOf(SharedArrayBuffer);
});

test.each([
  ['lower case, any order and no commas', `$fci isym = 1 orbsym = 1 5 nelec = 2 norb = 2 $end\n${BODY}`],
  ['a slash and a list over lines', ` &FCI NORB=2,NELEC=2,ORBSYM=1*1,\n 1*5,UHF=.FALSE./\n${BODY}`],
  ['unknown keys', edit('ISYM', "PNTGRP='D2h/x',FOCK=-0.1,\n2E-1,SYMLZ=2*0,OCC=1,0,ISYM")],
  ['subscripts', edit('ORBSYM=1,5', 'ORBSYM(1)=1,ORBSYM(2)=5')],
  ['comments', `# H2\n${edit('MS2=0,', 'MS2=0, ! singlet/ground').replace('2 1 2 1', '2 1 2 1 ! K')}`],
  ['ISYM=0', edit('ISYM=1', 'ISYM=0')],
  ["PySCF's labels of a linear molecule", edit('1,5', '0,14')],
  [
    'Fortran exponents',
    edit('0.67', '6.7D-01').replace('0.18', '.18d0').replace('0.7 ', '+7.E-1 ').replace('0.66', '6.6-001'),
  ],
  ['tabs, blank lines and no last newline', HEADER + BODY.replaceAll(' ', '\t').replaceAll('\n', '\r\n\r\n').trim()],
  ['any order of lines', HEADER + BODY.split('\n').reverse().join('\n')],
  ['repeats', `${PLAIN}0.18 1 2 2 1\n0.180000001 1 2 1 2\n0.66 1 1 2 2\n0.71 0 0 0 0`],
  ['orbital energies', `${PLAIN}-0.58 1 0 0 0\n0.67 2 0 0 0\n`],
])('reads %s', (_, text) => {
  const { integrals, warnings } = read(text);
  expect(integrals).toEqual(read(PLAIN).integrals);
  expect(warnings).toEqual([]);
});

test.each([
  ['', /empty/, 1],
  [BODY, /not an FCIDUMP/, 1],
  [edit('&END', ''), /never ends/, 1],
  [edit('1,5', '999999999*1'), /never ends/, 1],
  [edit('NORB=2,', ''), /no NORB/, 1],
  [edit('NELEC=2,', ''), /no NELEC/, 1],
  [edit('NORB=2', 'NORB=***'), /whole numbers/, 1],
  [edit('NORB=2', 'NORB=2000'), /too large/, 1],
  [edit('NELEC=2', 'NELEC=6'), /at most 4 electrons/, 1],
  [edit('MS2=0', 'MS2=1'), /parity/, 1],
  [edit('MS2=0', 'MS2=-4'), /at most 2/, 1],
  [edit('1,5', '1'), /ORBSYM has 1/, 2],
  [edit('ISYM=1', 'ISYM=9'), /1 to 8/, 2],
  [edit('ISYM=1', 'SYMLZ=0,-1'), /SYMLZ.*complex/, 2],
  [edit('ISYM=1', 'TREL=T'), /complex/, 2],
  [edit('ISYM=1', 'UHF=maybe'), /true or false/, 2],
  [edit('NORB=2', 'NORB=3,UHF=T'), /even/, 1],
  [edit('ISYM=1', 'UHF=T'), /alpha electron into a beta/, 5],
  [edit('ISYM=1', 'IUHF=1'), /one-electron integral stands in the \(αα\|αα\)/, 8],
  [edit('NORB=2', 'NORB=3').replace('1,5', '1,5,1'), /orbital 3 has no integrals/, 1],
  [edit('0.18', '(0.18,0.0)'), /complex/, 5],
  [edit('0.18', '( 0.18, 0.0)'), /complex/, 5],
  [edit('0.18', 'NaN'), /not finite/, 5],
  [edit('0.18', '1e999'), /not finite/, 5],
  [edit('0.18', '*******'), /overflowed/, 5],
  [edit('0.18', '0x18'), /not a number/, 5],
  [edit('0.18', '0,18'), /decimal point/, 5],
  [edit('2 1 2 1', '2 1 3 1'), /3 is above NORB/, 5],
  [edit('2 1 2 1', '2 1 -2 1'), /whole number/, 5],
  [edit('2 1 2 1', '1 0 1 0'), /name no integral/, 5],
  [edit('2 1 2 1', '2 1 2'), /four indices/, 5],
  [`${PLAIN}0.19 1 2 1 2`, /disagrees/, 11],
  [edit('0.18', '0 1 2 1 2\n0.18'), /disagrees/, 6],
  [PLAIN.slice(0, PLAIN.indexOf('-1.25')), /no one-electron/, 7],
  [PLAIN.slice(0, PLAIN.indexOf('-0.48')), /cut short/, 8],
])('refusal %#: names the cause and the line', (text, cause, line) => {
  expect(refusalOf(() => read(text))).toMatchObject({
    message: expect.stringMatching(cause),
    location: { file: 'FCIDUMP', line },
  });
});

test('refuses integrals that do not fit in the memory given', () => {
  expect(refusalOf(() => read('&FCI NORB=200,NELEC=2/', 2 ** 30)).message).toMatch(/need 3.01 GiB.*1 GiB/);
});

test('no cut of a real file passes in silence', () => {
  const text = decodeText(exampleFile('h2o-sto3g')).trimEnd();
  const cuts = [...text].map((_, at) => at).filter((at) => at < 150 || at % 97 === 0 || at > text.length - 400);
  for (const at of cuts) {
    let complaint;
    try {
      complaint = read(text.slice(0, at)).warnings.join();
    } catch {
      complaint = refusalOf(() => read(text.slice(0, at))).message;
    }
    expect(complaint, `cut at ${at}`).not.toBe('');
  }
});

test('a lattice model needs no core energy and no diagonal of h', () => {
  const { integrals, warnings } = read('&FCI NORB=2,NELEC=2/\n4 1 1 1 1\n4 2 2 2 2\n-1 1 2 0 0\n-1 2 1 0 0\n');
  expect(integrals).toEqual({ ...hubbardRing(2, 1, 1, 4), unit: 'hartree' });
  expect(warnings).toEqual([]);
});

describe('symmetry labels', () => {
  test.each([
    [`${PLAIN}2e-8 2 1 1 1`, /line 11 breaks/],
    [`${PLAIN}0.1 2 1 0 0`, /line 11 breaks/],
    [edit('1,5', '1,9'), /label 9/],
    [edit('1,5', '1,-5'), /label -5/],
    [edit('ORBSYM=1,5,ISYM=1', 'ISYM=5'), /ISYM = 5 is ignored/],
  ])('are set aside with a warning %#', (text, warning) => {
    const { integrals, warnings } = read(text);
    expect(warnings).toEqual([expect.stringMatching(warning)]);
    expect([...integrals.orbitalIrreps.alpha, integrals.irrep]).toEqual([0, 0, 0]);
  });

  test('survive rounding noise', () => {
    expect(read(`${PLAIN}1e-9 2 1 1 1`)).toMatchObject({ labels: 'from-one', warnings: [] });
  });
});

describe('IUHF=1', () => {
  const integrals = randomIntegrals(1, 3, 2, 1, false, 1);
  const { oneBody, twoBody } = integrals;
  const pairs = [0, 1, 2].flatMap((p) =>
    [0, 1, 2].map((q) => ({ p, q, pq: pairIndex(p, q), text: `${p + 1} ${q + 1}` })),
  );
  const blocks = [
    ...[twoBody.alpha, twoBody.beta, twoBody.mixed].map((v) =>
      pairs.flatMap((a) => pairs.map((b) => `${v[6 * a.pq + b.pq]} ${a.text} ${b.text}\n`)),
    ),
    ...[oneBody.alpha, oneBody.beta].map((h) => pairs.map(({ p, q, text }) => `${h[3 * p + q]} ${text} 0 0\n`)),
  ].map((lines) => `${lines.join('')}0.0 0 0 0 0\n`);
  const file = (count: number) => `&FCI NORB=3,NELEC=3,MS2=1,IUHF=1/\n${blocks.slice(0, count).join('')}`;

  test('reads five blocks', () => {
    expect(read(`${file(5)}${integrals.constant} 0 0 0 0`).integrals).toEqual(integrals);
  });

  test('refuses four', () => {
    expect(refusalOf(() => read(file(4))).message).toMatch(/ends in the beta one-electron block/);
    expect(refusalOf(() => read(`${file(4)}1.5 0 0 0 0`)).message).toMatch(/after 4 closed blocks/);
  });
});

test('what is written reads back bit for bit', () => {
  fc.assert(
    fc.property(anyIntegrals(5), (integrals) => {
      const copy = read([...writeFcidump(integrals)].join(''));
      expect(copy.integrals).toEqual(integrals);
      expect(copy.warnings).toEqual([]);
    }),
  );
});

test('reads 65 orbitals', () => {
  const ring = hubbardRing(65, 3, 2, 4);
  const { integrals } = read([...writeFcidump(ring)].join(''));
  expect(integrals.oneBody.alpha).toEqual(ring.oneBody.alpha);
  expect(integrals.twoBody.alpha.every((value, at) => value === ring.twoBody.alpha[at])).toBe(true);
});
