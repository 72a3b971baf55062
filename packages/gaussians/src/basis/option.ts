import { type BasisSet, ELEMENT_SYMBOLS, readGbs } from '@ergode/formats';
import { InputError, inputFile, nearestName } from '@ergode/kernel';
import { z } from 'zod';
import { text as splitValence } from './bundled/6-31g';
import { text as augmentedDoubleZeta } from './bundled/aug-cc-pvdz';
import { text as doubleZeta } from './bundled/cc-pvdz';
import { text as tripleZeta } from './bundled/cc-pvtz';
import { text as minimal } from './bundled/sto-3g';

const BUNDLED = new Map([
  ['sto-3g', minimal],
  ['6-31g', splitValence],
  ['cc-pvdz', doubleZeta],
  ['aug-cc-pvdz', augmentedDoubleZeta],
  ['cc-pvtz', tripleZeta],
]);
const NAMES = [...BUNDLED.keys()];

const ELSEWHERE =
  'save one in Gaussian format from https://www.basissetexchange.org, or take a .gbs file from the Debian package ' +
  'psi4-data, and write "basis: { file: NAME.gbs }".';

/** The option `basis`. `resolveBasis` takes its output. */
export const basisOption = z
  .union([z.string().min(1), z.strictObject({ file: inputFile().describe('A basis set in Gaussian format') })])
  .describe(`${NAMES.join(', ')}, or { file: my.gbs }`);

export type BasisOption = z.output<typeof basisOption>;

function bundled(given: string): BasisSet {
  const plain = (name: string): string => name.toLowerCase().replace(/[-_\s]/g, '');
  const text = BUNDLED.get(NAMES.find((name) => plain(name) === plain(given)) ?? '');
  if (text) return readGbs({ path: given, bytes: () => new TextEncoder().encode(text) });
  const nearest = nearestName(given, NAMES);
  const guess = nearest ? `The nearest is "${nearest}". ` : '';
  throw new InputError(`There is no bundled basis "${given}".`, {
    option: 'basis',
    hint: /\.gbs$/i.test(given)
      ? `For a file, write "basis: { file: ${given} }".`
      : `${guess}The bundled sets are ${NAMES.join(', ')}. For another, ${ELSEWHERE}`,
  });
}

/** Reads the basis set, and refuses it unless it has every one of these atomic numbers. */
export function resolveBasis(given: BasisOption, numbers: readonly number[]): BasisSet {
  const basis = typeof given === 'string' ? bundled(given) : readGbs(given.file);
  const needed = [...new Set(numbers)];
  const fault = needed.map((number) => basis.faults.get(number)).find(Boolean);
  if (fault) throw fault;
  const missing = needed.filter((number) => !basis.elements.get(number)?.length);
  if (missing.length === 0) return basis;
  const symbols = (list: number[]): string => list.map((number) => ELEMENT_SYMBOLS[number - 1]).join(', ');
  const [name, range] =
    typeof given === 'string' ? [given, 'H to Ar'] : [given.file.path, symbols([...basis.elements.keys()])];
  throw new InputError(`The basis "${name}" has no functions for ${symbols(missing)}.`, {
    option: 'basis',
    hint: `It covers ${range}. For a set with other elements, ${ELSEWHERE}`,
  });
}
